// The operators of scalar.sig as calls of the library.
#include <fmt/core.h>

#include <array>

#include "algebra/facts/literal_type.h"
#include "algebra/rel/q/scalars.h"
#include "runtime/base/error.h"
#include "runtime/base/stack.h"
#include "runtime/function/library.h"
#include "runtime/guide/guide.h"
#include "runtime/value/atomize.h"
#include "runtime/value/compare.h"

namespace xqopt::q {
namespace {

Code quoted_code(std::string_view text) { return {string_literal(text), false, 2}; }

Code sequence_type(const SequenceType& type) {
  using Kind = SequenceType::Kind;
  std::string items = type.kind == Kind::Node ? "anyNode" : "anyItem";
  std::string test = "NOTEST";
  if (type.kind == Kind::Atomic) {
    items = camel_case(type_name(type.atomic));
    if (!library_defines(items)) refuse(fmt::format("the type {}", type_name(type.atomic)));
  } else if (type.kind == Kind::Node) {
    test = node_test(rel::TestParts(type, kBackEnd));
  }
  const char* most = type.kind == Kind::Empty ? "0" : type.allows_many ? "0W" : "1";
  return {list_of({type.allows_empty ? "0" : "1", most, items, test}), false,
          test == "NOTEST" ? 5U : 10U};
}

}  // namespace

std::string node_test(const rel::TestParts& test) {
  if (!test.kind) return "NOTEST";
  constexpr std::array kKinds{"ELEMENT", "ATTRIBUTE", "TEXT", "COMMENT", "INSTRUCTION", "DOCUMENT"};
  return list_of({kKinds[kind_number(*test.kind) - 1], test.uri ? string_literal(*test.uri) : "ANY",
                  test.local ? string_literal(*test.local) : "ANY"});
}

std::string literal_tag(const Term& literal) {
  switch (literal_type(literal)) {
    case Type::String: return "STR";
    case Type::Double: return "DBL";
    case Type::Decimal: return "DEC";
    default: return "INT";
  }
}

std::string relation_symbol(const Term& comparison) {
  constexpr std::array kSymbols{"`eq", "`ne", "`lt", "`le", "`gt", "`ge"};
  return kSymbols[static_cast<size_t>(Comparison::parse(comparison.text()).value().relation)];
}

Code Scalars::value(const Term& term) {
  if (term.is_literal()) {
    return call("literal", {{"x"}, {literal_tag(term)}, quoted_code(term.text())});
  }
  if (term.is_variable()) return variable(term);
  check_stack();
  using S = Scalars;
  static const std::map<std::string_view, Code (S::*)(const Term&)> kForms = {
      {"Call", &S::function},
      {"Context", &S::input},
      {"Sequence", &S::concatenation},
      {"Compare", &S::comparison},
      {"Arithmetic", &S::arithmetic},
      {"Root", &S::on_nodes},
      {"DocOrder", &S::on_nodes},
      {"Combine", &S::on_nodes},
      {"Cast", &S::cast},
      {"Castable", &S::cast},
      {"InstanceOf", &S::type_check},
      {"Treat", &S::type_check},
      {"Assert", &S::type_check},
      {"Coerce", &S::type_check},
      {"Element", &S::element},
      {"ComputedElement", &S::element},
      {"Attribute", &S::attribute},
      {"ComputedAttribute", &S::attribute},
      {"Text", &S::other_constructor},
      {"Comment", &S::other_constructor},
      {"ProcessingInstruction", &S::other_constructor},
      {"Document", &S::other_constructor}};
  if (term.is("Apply")) refuse(rel::outside_function(term));
  const auto form = kForms.find(term.op().name);
  if (form == kForms.end()) refuse(fmt::format("the operator {} within a row", term.op().name));
  return (this->*form->second)(term);
}

Code Scalars::variable(const Term& name) {
  const auto found = outline_.variables.find(name);
  if (found == outline_.variables.end()) return {"x" + column(name), contents_.contains(name)};
  const Term& declaration = found->second;
  if (declaration.is("Global")) {
    refuse(fmt::format("${}, which a recursive function reads", name.text()));
  }
  std::vector<Code> parts = {as_sequence({"x`none"})};
  for (const Item item : given_value(context_.variables, declaration[1].text())) {
    if (item.type() != Type::UntypedAtomic) {
      refuse("an external variable that is not given as text");
    }
    parts.push_back(as_sequence(call("literal", {{"x"}, {"UNTYPED"}, quoted_code(item.text())})));
  }
  return coerced(call("concatenated", {list(std::move(parts))}, true),
                 SequenceType::parse(declaration[2].text()));
}

Code Scalars::coerced(Code code, const SequenceType& type) {
  if (type.accepts_all()) return as_sequence(std::move(code));
  return call("coerced", {sequence_type(type), as_sequence(std::move(code))}, true);
}

Code Scalars::function(const Term& term) {
  const std::string& name = term[0].text();
  if (name == "doc") return input(term);
  if (rel::is_call(term, "data") && term[1].is_variable() && !variable(term[1]).is_sequence) {
    return atomic(term[1]);
  }
  const Builtin* builtin = find_builtin(name, term.inputs().size());
  const bool is_variadic = builtin != nullptr && builtin->variadic;
  const std::string defined =
      camel_case("fn:" + name) + (is_variadic ? "" : std::to_string(term.inputs().size()));
  if (builtin == nullptr || !library_defines(defined)) {
    refuse(fmt::format("the function {}#{}", name, term.inputs().size()));
  }
  std::vector<Code> arguments;
  for (const Term& argument : term.inputs()) {
    const SequenceType& type = builtin->parameter(arguments.size());
    const Code own = coerced(value(argument), type);
    arguments.push_back(type.allows_many ? own : as_cell(own, "one"));
  }
  if (is_variadic) arguments = {list(std::move(arguments))};
  if (arguments.empty()) arguments = {{"x"}};
  return call(defined, std::move(arguments), builtin->result.allows_many);
}

Code Scalars::input(const Term& term) {
  return call("document", {{"x"}, {std::to_string(source_number(term))}});
}

Code Scalars::concatenation(const Term& term) {
  if (term.inputs().empty()) return {"x`none"};
  return call("concatenated", {sequences(term.inputs())}, true);
}

Code Scalars::comparison(const Term& term) {
  const Code relation{relation_symbol(term[0])};
  const Comparison::Kind kind = Comparison::parse(term[0].text()).value().kind;
  if (kind == Comparison::Kind::Node) {
    return call("nodeCompare", {relation, single(term[1]), single(term[2])});
  }
  if (kind == Comparison::Kind::Value) {
    return call("valueCompare", {relation, atomic(term[1]), atomic(term[2])});
  }
  const Code left = value(term[1]);
  const Code right = value(term[2]);
  if (left.is_sequence || right.is_sequence) {
    refuse("a general comparison of sequences within a row");
  }
  return call("generalCompare", {relation, call("atomized", {left}), call("atomized", {right})});
}

Code Scalars::arithmetic(const Term& term) {
  const std::string& sign = term[0].text();
  const std::string name = sign == "+"   ? "add"
                           : sign == "-" ? "subtract"
                           : sign == "*" ? "multiply"
                                         : sign;
  return call("arithmetic", {{"`" + name}, atomic(term[1]), atomic(term[2])});
}

Code Scalars::on_nodes(const Term& term) {
  if (term.is("Root")) return call("documentRoot", {cell(term[0])});
  if (term.is("DocOrder")) return call("inDocumentOrder", {sequence(term[0])}, true);
  return call("combined", {{"`" + term[0].text()}, sequence(term[1]), sequence(term[2])}, true);
}

Code Scalars::cast(const Term& term) {
  return call(term.is("Cast") ? "castAs" : "castableAs",
              {sequence_type(SequenceType::parse(term[0].text())), atomic(term[1])});
}

Code Scalars::type_check(const Term& term) {
  const SequenceType type = SequenceType::parse(term[0].text());
  if (term.is("Coerce")) return coerced(value(term[1]), type);
  if (term.is("InstanceOf")) {
    return call("booleans", {call("hasType", {sequence_type(type), sequence(term[1])})});
  }
  const Code code = quoted_code(term.is("Treat") ? "XPDY0050" : "XPTY0004");
  return call("checked", {code, sequence_type(type), sequence(term[1])}, true);
}

Code Scalars::node_name(const Term& constructor) {
  if (constructor.op().name.starts_with("Computed")) {
    for (const Term& binding : constructor.statics()) {
      if (constructor.is("ComputedElement") && binding.text().starts_with('=') &&
          binding.text() != "=") {
        refuse("a computed name in a default namespace");
      }
    }
    return call("nodeNames", {atomic(constructor.inputs()[0])});
  }
  const Name name = Name::parse(constructor[0].text());
  if (name.uri() == kXmlNamespace && name.local() == "id") refuse("a new xml:id attribute");
  if (constructor.is("Attribute") && !name.uri().empty() && name.prefix().empty()) {
    refuse("an attribute with a namespace and no prefix");
  }
  return call(
      "named",
      {{"x"}, quoted_code(name.uri()), quoted_code(name.prefix()), quoted_code(name.local())});
}

Code Scalars::element(const Term& term) {
  std::vector<Code> declared;
  if (term.is("Element")) {
    const Name name = Name::parse(term[0].text());
    const auto declare = [&](std::string_view prefix, std::string_view uri) {
      if (uri.empty() || uri == kXmlNamespace) return;
      declared.insert(declared.end(), {quoted_code(prefix), quoted_code(uri)});
    };
    declare(name.prefix(), name.uri());
    for (const Term& text : term.statics().subspan(1)) {
      const NamespaceBinding binding = NamespaceBinding::parse(text.text());
      if (binding.prefix != name.prefix()) declare(binding.prefix, binding.uri);
    }
  }
  return call("makeElement", {node_name(term), list(std::move(declared)),
                              sequences(term.inputs().subspan(term.is("Element") ? 0 : 1))});
}

Code Scalars::attribute(const Term& term) {
  return call("makeAttribute",
              {node_name(term), sequences(term.inputs().subspan(term.is("Attribute") ? 0 : 1))});
}

Code Scalars::other_constructor(const Term& term) {
  if (term.is("ProcessingInstruction")) {
    return call("makeInstruction", {atomic(term[0]), sequence(term[1])});
  }
  return call("make" + term.op().name, {sequence(term[0])});
}

}  // namespace xqopt::q
