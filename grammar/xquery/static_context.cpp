#include "grammar/xquery/static_context.h"

#include <fmt/core.h>

#include <algorithm>

#include "grammar/xquery/characters.h"
#include "grammar/xquery/unsupported.h"
#include "runtime/value/characters.h"
#include "runtime/value/type.h"
#include "runtime/value/uri.h"

namespace xqopt::xquery {
namespace {

constexpr NamespaceBinding kPredeclared[] = {{"xs", kSchemaNamespace},
                                             {"xsi", kInstanceNamespace},
                                             {"fn", kFunctionNamespace},
                                             {"local", kLocalNamespace}};

const NamespaceBinding* last_binding(Namespaces bindings, std::string_view prefix) {
  const auto found = std::find_if(bindings.rbegin(), bindings.rend(),
                                  [&](const auto& binding) { return binding.prefix == prefix; });
  return found == bindings.rend() ? nullptr : &*found;
}

std::string test_spelling(Name name) {
  return name.uri() == kXmlNamespace ? "xml:" + std::string(name.local()) : name.expanded().text();
}

bool is_schema_type(const std::string& name) {
  for (const char* other : {"xs:anyType", "xs:anySimpleType", "xs:untyped", "xs:NMTOKENS",
                            "xs:IDREFS", "xs:ENTITIES"}) {
    if (name == other) return true;
  }
  return find_atomic_type(name).has_value();
}

}  // namespace

std::vector<Term> binding_terms(Namespaces bindings) {
  std::vector<Term> terms;
  std::set<std::string_view> seen;
  for (auto binding = bindings.rbegin(); binding != bindings.rend(); ++binding) {
    if (!seen.insert(binding->prefix).second) continue;
    terms.push_back(Term::string(fmt::format("{}={}", binding->prefix, binding->uri)));
  }
  std::ranges::reverse(terms);
  return terms;
}

std::string schema_type_name(Name name) {
  return name.uri() == kSchemaNamespace ? "xs:" + std::string(name.local()) : "";
}

StaticContext::StaticContext(SourcePtr module_source, const QueryOptions& options)
    : source(std::move(module_source)),
      namespaces(std::begin(kPredeclared), std::end(kPredeclared)),
      base_uri(file_uri(source->name)) {
  for (const auto& [prefix, uri] : options.namespaces) {
    namespaces.push_back(NamespaceBinding::make(prefix, uri));
  }
}

void StaticContext::fail(const char* code, const Syntax& at, std::string message) const {
  throw Error(code, std::move(message), range(at));
}

std::string StaticContext::string_value(const Syntax& literal) const {
  const std::string_view text = literal.text;
  return unescape(source, text.substr(1, text.size() - 2), text.substr(0, 1));
}

std::string StaticContext::uri_value(const Syntax& literal) const {
  return collapse_space(string_value(literal));
}

std::string_view StaticContext::ncname(const Syntax& name) const {
  if (!is_ncname(name.text)) fail("XPST0003", name, "expected a name without a colon");
  return name.text;
}

std::string_view StaticContext::element_namespace() const {
  const NamespaceBinding* binding = last_binding(namespaces, "");
  return binding != nullptr ? binding->uri : "";
}

std::string_view StaticContext::namespace_of(std::string_view prefix, const Syntax& at) const {
  if (prefix == "xml") return kXmlNamespace;
  const NamespaceBinding* binding = last_binding(namespaces, prefix);
  if (binding != nullptr && !binding->uri.empty()) return binding->uri;
  // It is not among the bindings, since plans list those, and they would all change.
  if (binding == nullptr && prefix == "math") return kMathNamespace;
  if (const auto feature = unsupported_function(at.text); !feature.empty()) {
    refuse(feature, range(at), "XPST0081");
  }
  std::vector<std::string> prefixes;
  for (const NamespaceBinding& other : namespaces) {
    if (other.prefix != prefix && !other.prefix.empty()) prefixes.emplace_back(other.prefix);
  }
  fail("XPST0081", at,
       fmt::format("the prefix '{}' is not declared{}", prefix, suggestion(prefix, prefixes)));
}

bool StaticContext::declares_prefix(std::string_view prefix) const {
  return prefix == "xml" || last_binding(namespaces, prefix) != nullptr;
}

std::string StaticContext::braced_uri(const Syntax& name) const {
  std::string uri =
      collapse_space(unescape(source, name.text.substr(2, name.text.find('}') - 2), ""));
  if (uri == kXmlnsNamespace) fail("XQST0070", name, "no name may be in the namespace of xmlns");
  if (uri.find_first_of("{}") != std::string::npos) {
    fail("XQST0046", name, "a namespace cannot have braces in it");
  }
  return uri;
}

Name StaticContext::name(const Syntax& name, std::string_view default_uri) const {
  if (name.text.starts_with("Q{")) {
    const std::string uri = braced_uri(name);
    return {uri, uri == kXmlNamespace ? "xml" : "", name.text.substr(name.text.find('}') + 1)};
  }
  const size_t colon = name.text.find(':');
  if (colon == std::string_view::npos) return {default_uri, "", name.text};
  const std::string_view prefix = name.text.substr(0, colon);
  return {namespace_of(prefix, name), prefix, name.text.substr(colon + 1)};
}

std::vector<Term> StaticContext::namespace_terms() const {
  std::vector<Term> terms = binding_terms(namespaces);
  std::erase_if(terms, [](const Term& term) {
    return term.text().find('=') + 1 == term.text().size();  // An undeclaration.
  });
  return terms;
}

bool StaticContext::has_only_predeclared_namespaces() const {
  return namespaces.size() == std::size(kPredeclared);
}

void StaticContext::check_collation(const Syntax& literal, const char* code) const {
  if (resolve_uri(uri_value(literal), base_uri) == kCodepointCollation) return;
  fail(code, literal, fmt::format("unknown collation; there is only {}", kCodepointCollation));
}

Term StaticContext::node_test(const Syntax& test, bool on_attribute_axis) const {
  if (test.is("kindTest")) return Term::word(kind_test(test));
  if (test.is("NAME")) {
    return Term::word(test_spelling(name(test, on_attribute_axis ? "" : element_namespace())));
  }
  if (test.text.starts_with('*')) return Term::word(test.text);
  const std::string_view prefix = test.text.substr(0, test.text.size() - 2);
  const std::string uri =
      test.text.starts_with("Q{") ? braced_uri(test) : std::string(namespace_of(prefix, test));
  std::string word = uri.empty() ? "Q{}x" : Name(uri, "", "x").text();
  word.back() = '*';
  return Term::word(word);
}

std::string StaticContext::kind_test(const Syntax& test) const {
  const Syntax& keyword = test[0];
  const Syntax& first = test[2];
  std::string arguments;
  if (first.is("CLOSE_PAREN")) {
    // No arguments.
  } else if (keyword.is("DOCUMENT_NODE")) {
    if (!first[0].is("ELEMENT") && !first[0].is("SCHEMA_ELEMENT")) {
      fail("XPST0003", first, "document-node() takes only an element test");
    }
    arguments = kind_test(first);
  } else if (keyword.is("PROCESSING_INSTRUCTION")) {
    arguments = first.is("NAME") ? std::string(ncname(first)) : uri_value(first);
    if (!is_ncname(arguments)) fail("XPTY0004", first, "this is no valid target name");
  } else {
    arguments = node_test(first, keyword.kind.ends_with("ATTRIBUTE")).text();
    if (keyword.kind.starts_with("SCHEMA_")) {
      fail("XPST0008", first, fmt::format("no schema declares '{}'", first.text));
    }
    if (test[3].is("COMMA")) {
      const std::string type = schema_type_name(name(test[4], element_namespace()));
      if (!is_schema_type(type)) {
        fail("XPST0008", test[4], fmt::format("unknown type '{}'", test[4].text));
      }
      arguments += ", " + type;
    }
    if (arguments == "*") arguments.clear();
  }
  return fmt::format("{}({})", lower_case(keyword.text), arguments);
}

std::string StaticContext::atomic_type(const Syntax& type) const {
  std::string word = schema_type_name(name(type, element_namespace()));
  if (find_atomic_type(word)) return word;
  std::vector<std::string> known = {"item()", "node()", "element()", "attribute()", "text()"};
  for (auto i = static_cast<int>(Type::UntypedAtomic); i <= static_cast<int>(Type::AnyAtomic);
       ++i) {
    known.emplace_back(type_name(static_cast<Type>(i)));
  }
  const std::string prefixed = "xs:" + std::string(type.text);
  fail("XPST0051", type,
       fmt::format("'{}' is not an atomic type{}", type.text,
                   suggestion(find_atomic_type(prefixed) ? prefixed : type.text, known)));
}

Term StaticContext::sequence_type(const Syntax& type) const {
  std::string word = type[0].is("kindTest") ? kind_test(type[0])
                     : type[0].is("NAME")   ? atomic_type(type[0])
                                            : lower_case(type[0].text) + "()";
  if (type.last().is("OCCURRENCE") || type.last().is("QUESTION")) word += type.last().text;
  return Term::word(word);
}

Term StaticContext::single_type(const Syntax& type) const {
  const std::string word = schema_type_name(name(type[0], element_namespace()));
  const std::optional<Type> atomic = find_atomic_type(word);
  if (word == "xs:anySimpleType" || (atomic && is_abstract(*atomic))) {
    fail("XPST0080", type, fmt::format("nothing can be cast to the abstract type {}", word));
  }
  return Term::word(atomic_type(type[0]) + (type.last().is("QUESTION") ? "?" : ""));
}

Term StaticContext::declared_type(const Syntax& owner) const {
  const Syntax* declared = owner.find("declaredType");
  if (declared == nullptr) return {};
  Term type = sequence_type(declared->last());
  return type.text() == "item()*" ? Term() : type;
}

}  // namespace xqopt::xquery
