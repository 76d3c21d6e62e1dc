// Direct and computed node constructors.

#include <fmt/core.h>

#include "algebra/core/scalar.sig.h"
#include "grammar/xquery/characters.h"
#include "grammar/xquery/normalizer.h"
#include "runtime/value/characters.h"

namespace xqopt::xquery {
namespace {

/// Each nested element lists all declarations around it, so the plan would grow quadratically.
constexpr size_t kMostElementNamespaces = 1'000;

bool declares_namespace(const Syntax& attribute) {
  return attribute[0].text == "xmlns" || attribute[0].text.starts_with("xmlns:");
}

std::string_view between(std::string_view text, std::string_view open, std::string_view close) {
  return text.substr(open.size(), text.size() - open.size() - close.size());
}

}  // namespace

Term Normalizer::direct_element(const Syntax& syntax) {
  const size_t outer_static = context_.namespaces.size();
  const size_t outer_declared = element_namespaces_.size();
  const std::vector<const Syntax*> attributes = syntax.all("directAttribute");
  declare_namespaces(attributes);
  const Name name = context_.name(syntax[1], context_.element_namespace());
  std::vector<Term> parts;
  std::unordered_set<uint32_t> seen;
  for (const Syntax* attribute : attributes) {
    if (declares_namespace(*attribute)) continue;
    const Name attribute_name = context_.name((*attribute)[0]);
    if (!seen.insert(attribute_name.expanded().id()).second) {
      context_.fail("XQST0040", (*attribute)[0],
                    fmt::format("the attribute '{}' is given twice", attribute_name.lexical()));
    }
    at(*attribute);
    parts.push_back(core_.apply(op::Attribute, attribute_name.text(), attribute_parts(*attribute)));
  }
  at(syntax);
  if (const Syntax* content = syntax.find("content")) add_content(*content, parts);
  Term result = element(name, std::move(parts));
  context_.namespaces.resize(outer_static);
  element_namespaces_.resize(outer_declared);
  return result;
}

void Normalizer::declare_namespaces(const std::vector<const Syntax*>& attributes) {
  std::unordered_set<std::string_view> seen;
  for (const Syntax* attribute : attributes) {
    if (!declares_namespace(*attribute)) continue;
    const std::string_view name = (*attribute)[0].text;
    const std::string_view prefix = name == "xmlns" ? "" : name.substr(name.find(':') + 1);
    if (attribute->last().is("enclosed") || attribute->last().find("enclosed") != nullptr) {
      context_.fail("XQST0022", attribute->last(), "a namespace URI cannot be computed");
    }
    const std::vector<Term> parts = attribute_parts(*attribute);
    const std::string uri = parts.empty() ? "" : collapse_space(parts[0].text());
    if (!seen.insert(prefix).second) {
      context_.fail("XQST0071", *attribute, fmt::format("{} is declared twice", name));
    }
    if (prefix == "xmlns" || uri == kXmlnsNamespace ||
        (prefix == "xml") != (uri == kXmlNamespace)) {
      context_.fail("XQST0070", *attribute,
                    "the prefixes xml and xmlns and their namespaces cannot be rebound");
    }
    if (!prefix.empty() && uri.empty()) {
      context_.fail("XQST0085", *attribute, "XML 1.0 cannot undeclare a prefix");
    }
    if (prefix == "xml") continue;
    if (element_namespaces_.size() == kMostElementNamespaces) {
      throw LimitError(
          fmt::format("direct elements declare more than {} namespaces around one place",
                      kMostElementNamespaces),
          context_.range(*attribute));
    }
    context_.namespaces.push_back(NamespaceBinding::make(prefix, uri));
    element_namespaces_.push_back(context_.namespaces.back());
  }
}

std::vector<Term> Normalizer::attribute_parts(const Syntax& attribute) {
  const Syntax& value = attribute.last();
  if (value.is("enclosed")) {
    leniency_.allow("XPST0003", "an attribute value needs quotes",
                    fmt::format("{}=\"{{...}}\"", attribute[0].text), context_.range(value));
    return {expression(value)};
  }
  const std::string doubled = fmt::format("{{}}{}", value[0].text);
  std::vector<Term> parts;
  for (const Syntax& part : value.children) {
    if (part.is("enclosed")) parts.push_back(expression(part));
    if (part.is("CHARACTERS")) {
      parts.push_back(Term::string(unescape(context_.source, part.text, doubled, true)));
    }
  }
  return parts;
}

void Normalizer::add_content(const Syntax& content, std::vector<Term>& parts) {
  std::string text;
  bool is_boundary_space = true;  // A CDATA section or a character reference never is.
  const auto end_text = [&] {
    if (!text.empty() && (!is_boundary_space || context_.preserves_boundary_space)) {
      parts.push_back(Term::string(text));
    }
    text.clear();
    is_boundary_space = true;
  };
  for (const Syntax& part : content.children) {
    if (part.is("CHARACTERS")) {
      text += unescape(context_.source, part.text, "{}");
      is_boundary_space &= trim_space(part.text).empty();
    } else if (part.is("CDATA")) {
      text += between(part.text, "<![CDATA[", "]]>");
      is_boundary_space = false;
    } else {
      end_text();
      parts.push_back(expression(part));
    }
  }
  end_text();
}

Term Normalizer::element(Name name, std::vector<Term> parts) {
  std::vector<Term> statics = binding_terms(element_namespaces_);
  statics.insert(statics.begin(), Term::word(name.text()));
  return core_.make(op::Element, std::move(statics), {}, std::move(parts));
}

Term Normalizer::direct_comment(const Syntax& syntax) {
  const std::string_view value = between(syntax.text, "<!--", "-->");
  if (value.find("--") != std::string_view::npos || value.ends_with('-')) {
    context_.fail("XPST0003", syntax, "an XML comment cannot contain '--' or end in '-'");
  }
  return core_.apply(op::Comment, {Term::string(value)});
}

Term Normalizer::direct_instruction(const Syntax& syntax) {
  const std::string_view inside = between(syntax.text, "<?", "?>");
  const std::string_view target = inside.substr(0, inside.find_first_of(" \t\n"));
  if (lower_case(target) == "xml") {
    context_.fail("XPST0003", syntax, "a query cannot contain an XML declaration");
  }
  if (!is_ncname(target)) {
    context_.fail("XPST0003", syntax, "expected a name without a colon right after '<?'");
  }
  const size_t value = std::min(inside.find_first_not_of(" \t\n", target.size()), inside.size());
  return core_.apply(op::ProcessingInstruction,
                     {Term::string(target), Term::string(inside.substr(value))});
}

Term Normalizer::computed_node(const Syntax& syntax) {
  const Syntax& keyword = syntax[0];
  if (syntax.children.size() == 2) {
    const TypedOperator op = keyword.is("DOCUMENT")   ? TypedOperator(op::Document)
                             : keyword.is("NEW_TEXT") ? TypedOperator(op::Text)
                                                      : TypedOperator(op::Comment);
    return core_.apply(op, {expression(syntax.last())});
  }
  const bool named = syntax[1].is("NAME");
  const bool is_element = keyword.is("NEW_ELEMENT");
  const auto computed_name = [&] {
    if (!named) return expression(syntax[2]);
    return Term::string(keyword.is("NEW_ATTRIBUTE") ? "xmlns" : context_.ncname(syntax[1]));
  };
  if (keyword.is("NEW_PROCESSING_INSTRUCTION")) {
    return core_.apply(op::ProcessingInstruction, {computed_name(), expression(syntax.last())});
  }
  // That an attribute cannot be called xmlns is a dynamic error, which only a computed name raises.
  if (!named || (!is_element && (syntax[1].text == "xmlns" || syntax[1].text == "Q{}xmlns"))) {
    return core_.make(
        is_element ? TypedOperator(op::ComputedElement) : TypedOperator(op::ComputedAttribute),
        context_.namespace_terms(), {}, {computed_name(), expression(syntax.last())});
  }
  Name name = context_.name(syntax[1], is_element ? context_.element_namespace() : "");
  if (!is_element && name.prefix().empty() && !name.uri().empty()) {
    name = {name.uri(), "ns0", name.local()};  // Only a prefix puts an attribute into a namespace.
  }
  std::vector<Term> parts;
  if (syntax.last().children.size() > 2) parts.push_back(expression(syntax.last()));
  return is_element ? element(name, std::move(parts))
                    : core_.apply(op::Attribute, name.text(), std::move(parts));
}

}  // namespace xqopt::xquery
