#include <fmt/core.h>

#include "runtime/base/error.h"
#include "runtime/function/definition.h"
#include "runtime/value/cast.h"
#include "runtime/value/characters.h"

namespace xqopt::builtin {
namespace {

Item resolve_qname(std::string_view lexical, Namespaces namespaces, const char* invalid_code) {
  if (!is_qname(lexical)) raise(invalid_code, fmt::format("'{}' is not a valid name", lexical));
  const Name name = resolve_name(lexical, namespaces, true);
  if (!name) raise("FONS0004", fmt::format("the prefix of '{}' is not declared", lexical));
  return Item::qname(name);
}

void fn_qname(Arguments arguments, DynamicContext&, Sequence& out) {
  const std::string_view lexical = text_of(arguments[1]);
  const size_t colon = lexical.find(':');
  const NamespaceBinding binding{colon == lexical.npos ? "" : lexical.substr(0, colon),
                                 text_of(arguments[0])};
  if (binding.uri.empty() && !binding.prefix.empty()) {
    raise("FOCA0002", fmt::format("'{}' has a prefix, and so needs a namespace", lexical));
  }
  out.push_back(resolve_qname(lexical, {&binding, 1}, "FOCA0002"));
}

std::vector<NamespaceBinding> namespaces_at(Item element) {
  std::vector<NamespaceBinding> bindings = element.document().in_scope_namespaces(element.pre());
  std::erase(bindings, NamespaceBinding{"xml", kXmlNamespace});
  bindings.push_back({"xml", kXmlNamespace});
  return bindings;
}

void fn_resolve_qname(Arguments arguments, DynamicContext&, Sequence& out) {
  if (arguments[0].empty()) return;
  out.push_back(resolve_qname(text_of(arguments[0]), namespaces_at(arguments[1][0]), "FOCA0002"));
}

void fn_in_scope_prefixes(Arguments arguments, DynamicContext&, Sequence& out) {
  for (const NamespaceBinding& binding : namespaces_at(arguments[0][0])) {
    out.push_back(Item::string(binding.prefix));
  }
}

void fn_namespace_uri_for_prefix(Arguments arguments, DynamicContext&, Sequence& out) {
  for (const auto& [prefix, uri] : namespaces_at(arguments[1][0])) {
    if (prefix == text_of(arguments[0])) out.push_back(Item::string(uri, Type::AnyUri));
  }
}

void fn_prefix_from_qname(Arguments arguments, DynamicContext&, Sequence& out) {
  if (arguments[0].empty()) return;
  const std::string_view prefix = arguments[0][0].as_qname().prefix();
  if (!prefix.empty()) out.push_back(Item::string(prefix, Type::NcName));
}

Item qname_local(Item name) { return Item::string(name.as_qname().local(), Type::NcName); }
Item qname_uri(Item name) { return Item::string(name.as_qname().uri(), Type::AnyUri); }

std::vector<NamespaceBinding> parse_bindings(Items texts) {
  std::vector<NamespaceBinding> bindings;
  for (const Item text : texts) bindings.push_back(NamespaceBinding::parse(text.text()));
  return bindings;
}

void op_cast_qname(Arguments arguments, DynamicContext&, Sequence& out) {
  if (arguments[0].empty()) return;
  const Item value = arguments[0][0];
  out.push_back(
      value.type() > Type::Entity
          ? cast(value, Type::QName)
          : resolve_qname(trim_space(value.text()), parse_bindings(arguments[1]), "FORG0001"));
}

void op_castable_qname(Arguments arguments, DynamicContext&, Sequence& out) {
  const Items values = arguments[0];
  if (values.size() != 1 || values[0].type() > Type::Entity) {
    return out.push_back(Item::boolean(castable(values, Type::QName, true)));
  }
  const std::string_view lexical = trim_space(values[0].text());
  out.push_back(Item::boolean(is_qname(lexical) &&
                              resolve_name(lexical, parse_bindings(arguments[1]), true)));
}

constexpr Definition kQNameFunctions[] = {
    {"QName", "xs:string? xs:string", "xs:QName", kMayFail, fn_qname},
    {"resolve-QName", "xs:string? element()", "xs:QName?", kMayFail, fn_resolve_qname},
    {"prefix-from-QName", "xs:QName?", "xs:NCName?", kTotal, fn_prefix_from_qname},
    {"local-name-from-QName", "xs:QName?", "xs:NCName?", kTotal, map_optional<qname_local>},
    {"namespace-uri-from-QName", "xs:QName?", "xs:anyURI?", kTotal, map_optional<qname_uri>},
    {"namespace-uri-for-prefix", "xs:string? element()", "xs:anyURI?", kTotal,
     fn_namespace_uri_for_prefix},
    {"in-scope-prefixes", "element()", "xs:string*", kTotal, fn_in_scope_prefixes},
    {"op:cast-qname", "xs:anyAtomicType? xs:string*", "xs:QName?", kMayFail, op_cast_qname},
    {"op:castable-qname", "xs:anyAtomicType* xs:string*", "xs:boolean", kMayFail,
     op_castable_qname},
};

}  // namespace

Definitions qname_functions() { return kQNameFunctions; }

}  // namespace xqopt::builtin
