// Direct and computed node constructors.
#include <fmt/core.h>

#include <algorithm>

#include "algebra/core/scalar.sig.h"
#include "tools/xquery_writer/writer.h"

namespace xqopt::writer {
namespace {

bool is_text(const Term& part) { return part.kind() == Term::Kind::String && !part.text().empty(); }

std::vector<NamespaceBinding> bindings_of(const Term& constructor) {
  std::vector<NamespaceBinding> bindings;
  for (const Term& text : constructor.operands(param::namespaces)) {
    bindings.push_back(NamespaceBinding::parse(text.text()));
  }
  return bindings;
}

/// Whether an attribute can be written with this name, prefix included.
bool can_spell(Name name, Prefixes& prefixes) {
  if (name.prefix().empty()) return name.uri().empty() && name.local() != "xmlns";
  return prefixes.provide({name.prefix(), name.uri()});
}

}  // namespace

Code Writer::element(const Occurrence& occurrence) {
  const Term& term = occurrence.term();
  const Name name = Name::parse(term.operand(param::name).text());
  const size_t outer = prefixes_.local.size();
  std::vector<NamespaceBinding> bindings = bindings_of(term);
  const NamespaceBinding own{name.prefix(), name.uri()};
  const auto is_own = [&](const NamespaceBinding& other) { return other.prefix == own.prefix; };
  const auto stated = std::ranges::find_if(bindings, is_own);
  if (stated != bindings.end()) {
    *stated = own;
  } else if (!prefixes_.provide(own)) {
    bindings.push_back(own);
  }

  std::string tag = fmt::format("<{}", name.lexical());
  for (const NamespaceBinding& binding : bindings) {
    const auto& local = prefixes_.local;
    const auto around =
        std::ranges::find(local.rbegin(), local.rend(), binding.prefix, &NamespaceBinding::prefix);
    if (around != local.rend() && *around == binding) continue;
    tag += fmt::format(" xmlns{}{}=\"{}\"", binding.prefix.empty() ? "" : ":", binding.prefix,
                       markup_text(binding.uri));
    prefixes_.local.push_back(binding);
  }
  // A repeated attribute is an error only if the constructor is evaluated, so it stays computed.
  size_t next = term.statics().size();
  for (std::vector<Name> seen; next < term.children().size() && term[next].is(op::Attribute);
       ++next) {
    const Name attribute_name = Name::parse(term[next][op::Attribute.name].text());
    if (std::ranges::count(seen, attribute_name.expanded()) > 0 ||
        !can_spell(attribute_name, prefixes_)) {
      break;
    }
    seen.push_back(attribute_name.expanded());
    tag +=
        fmt::format(" {}=\"{}\"", attribute_name.lexical(), direct_attribute(at(occurrence, next)));
  }
  tag += next == term.children().size()
             ? "/>"
             : fmt::format(">{}</{}>", content(occurrence, next), name.lexical());
  prefixes_.local.resize(outer);
  return {tag};
}

std::string Writer::direct_attribute(const Occurrence& occurrence) {
  std::string value;
  for (size_t i = 1; i < occurrence.term().children().size(); ++i) {
    const Term& part = occurrence.term()[i];
    value += is_text(part) ? markup_text(part.text())
                           : enclosed("{", operand(occurrence, i, Level::Comma), "}");
  }
  return value;
}

std::string Writer::content(const Occurrence& occurrence, size_t first) {
  const Term::Span terms = occurrence.term().children().subspan(first);
  std::vector<std::string> parts;
  for (size_t i = 0; i < terms.size(); ++i) {
    if (is_text(terms[i])) {
      parts.push_back(markup_text(terms[i].text()));
    } else {
      const std::string text = operand(occurrence, first + i, Level::Comma);
      parts.push_back(terms[i].is(op::Element) ? text : enclosed("{", text, "}"));
    }
  }
  // White space between the parts is dropped unless it touches text.
  std::string line = joined(parts, "");
  const bool is_one_expression = parts.size() == 1 && !terms[0].is(op::Element);
  if (is_short(line) || is_one_expression || std::ranges::any_of(terms, is_text)) return line;
  return enclosed("", joined(parts, "\n"), "");
}

Code Writer::attribute(const Occurrence& occurrence) {
  const Name name = Name::parse(occurrence.term().operand(param::name).text());
  const std::string head =
      can_spell(name, prefixes_)
          ? fmt::format("attribute {} {{", name.lexical())
          : fmt::format("attribute {{QName({}, {})}} {{", string_literal(name.uri()),
                        string_literal(name.lexical()));
  std::vector<std::string> parts = operands(occurrence);
  if (parts.size() < 2) return {enclosed(head, joined(parts, ""), "}")};
  // A text constructor joins its items as one part of an attribute's value does.
  for (std::string& part : parts) part = enclosed("text {", part, "}");
  return {enclosed(head, enclosed("concat(", listed(parts), ")"), "}")};
}

Code Writer::computed_name(const Occurrence& occurrence) {
  const Term& term = occurrence.term();
  const bool is_element = term.is(op::ComputedElement);
  std::vector<NamespaceBinding> bindings = bindings_of(term);
  if (!is_element) {
    std::erase_if(bindings, [](const auto& binding) { return binding.prefix.empty(); });
  }
  bool in_scope = !is_element || prefixes_.default_uri().empty() ||
                  std::ranges::count(bindings, "", &NamespaceBinding::prefix) > 0;
  std::vector<std::string> texts;
  for (const NamespaceBinding& binding : bindings) {
    in_scope = in_scope && prefixes_.provide(binding);
    texts.push_back(string_literal(fmt::format("{}={}", binding.prefix, binding.uri)));
  }
  const size_t first = term.statics().size();
  std::string name = operand(occurrence, first);
  if (!in_scope) {
    const std::string arguments = listed({name, enclosed("(", listed(texts), ")")});
    name = enclosed(helper_for(Term::word("op:cast-qname")) + "(", arguments, ")");
  }
  return {enclosed(is_element ? "element {" : "attribute {", name, "}") +
          enclosed(" {", operand(occurrence, first + 1, Level::Comma), "}")};
}

Code Writer::other_node(const Occurrence& occurrence) {
  const Term& term = occurrence.term();
  std::string text = term.is(op::Text)       ? "text"
                     : term.is(op::Comment)  ? "comment"
                     : term.is(op::Document) ? "document"
                                             : "processing-instruction";
  for (const std::string& part : operands(occurrence, Level::Comma)) {
    text += enclosed(" {", part, "}");
  }
  return {text};
}

}  // namespace xqopt::writer
