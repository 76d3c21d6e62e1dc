// The operators of scalar.sig as calls of the library.
#include <fmt/core.h>

#include <array>

#include "algebra/facts/literal_type.h"
#include "algebra/rel/q/scalars.h"
#include "algebra/rel/rel.sig.h"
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
  static const OperatorTable<Code (S::*)(const Term&)> kForms = {
      {op::Call, &S::function},
      {op::Context, &S::input},
      {op::Sequence, &S::concatenation},
      {op::Compare, &S::comparison},
      {op::Arithmetic, &S::arithmetic},
      {op::Root, &S::on_nodes},
      {op::DocOrder, &S::on_nodes},
      {op::Combine, &S::on_nodes},
      {op::Cast, &S::cast},
      {op::Castable, &S::cast},
      {op::InstanceOf, &S::type_check},
      {op::Treat, &S::type_check},
      {op::Assert, &S::type_check},
      {op::Coerce, &S::type_check},
      {op::Element, &S::element},
      {op::ComputedElement, &S::element},
      {op::Attribute, &S::attribute},
      {op::ComputedAttribute, &S::attribute},
      {op::Text, &S::other_constructor},
      {op::Comment, &S::other_constructor},
      {op::ProcessingInstruction, &S::other_constructor},
      {op::Document, &S::other_constructor}};
  if (term.is(op::Apply)) refuse(rel::outside_function(term));
  const auto* form = kForms.find(term);
  if (form == nullptr) refuse(fmt::format("the operator {} within a row", term.op().name));
  return (this->**form)(term);
}

Code Scalars::variable(const Term& name) {
  const auto found = outline_.variables.find(name);
  if (found == outline_.variables.end()) return {"x" + column(name), contents_.contains(name)};
  const Term& declaration = found->second;
  if (declaration.is(op::Global)) {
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
  const std::string& name = term.operand(param::function).text();
  if (name == "doc") return input(term);
  if (rel::is_call(term, "data") && term[op::Call.arguments][0].is_variable() &&
      !variable(term[op::Call.arguments][0]).is_sequence) {
    return atomic(term[op::Call.arguments][0]);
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
  const Code relation{relation_symbol(term.operand(param::comparison))};
  const Comparison::Kind kind =
      Comparison::parse(term.operand(param::comparison).text()).value().kind;
  if (kind == Comparison::Kind::Node) {
    return call("nodeCompare",
                {relation, single(term.operand(param::left)), single(term.operand(param::right))});
  }
  if (kind == Comparison::Kind::Value) {
    return call("valueCompare",
                {relation, atomic(term.operand(param::left)), atomic(term.operand(param::right))});
  }
  const Code left = value(term.operand(param::left));
  const Code right = value(term.operand(param::right));
  if (left.is_sequence || right.is_sequence) {
    refuse("a general comparison of sequences within a row");
  }
  return call("generalCompare", {relation, call("atomized", {left}), call("atomized", {right})});
}

Code Scalars::arithmetic(const Term& term) {
  const std::string& sign = term.operand(param::operation).text();
  const std::string name = sign == "+"   ? "add"
                           : sign == "-" ? "subtract"
                           : sign == "*" ? "multiply"
                                         : sign;
  return call(
      "arithmetic",
      {{"`" + name}, atomic(term.operand(param::left)), atomic(term.operand(param::right))});
}

Code Scalars::on_nodes(const Term& term) {
  if (term.is(op::Root)) return call("documentRoot", {cell(term[op::Root.node])});
  if (term.is(op::DocOrder)) {
    return call("inDocumentOrder", {sequence(term[op::DocOrder.input])}, true);
  }
  return call("combined",
              {{"`" + term[op::Combine.operation].text()},
               sequence(term[op::Combine.left]),
               sequence(term[op::Combine.right])},
              true);
}

Code Scalars::cast(const Term& term) {
  return call(term.is(op::Cast) ? "castAs" : "castableAs",
              {sequence_type(SequenceType::parse(term.operand(param::type).text())),
               atomic(term.operand(param::input))});
}

Code Scalars::type_check(const Term& term) {
  const SequenceType type = SequenceType::parse(term.operand(param::type).text());
  if (term.is(op::Coerce)) return coerced(value(term[op::Coerce.input]), type);
  if (term.is(op::InstanceOf)) {
    return call("booleans",
                {call("hasType", {sequence_type(type), sequence(term.operand(param::input))})});
  }
  const Code code = quoted_code(term.is(op::Treat) ? "XPDY0050" : "XPTY0004");
  return call("checked", {code, sequence_type(type), sequence(term.operand(param::input))}, true);
}

Code Scalars::node_name(const Term& constructor) {
  if (constructor.is_any(op::ComputedElement, op::ComputedAttribute)) {
    for (const Term& binding : constructor.statics()) {
      if (constructor.is(op::ComputedElement) && binding.text().starts_with('=') &&
          binding.text() != "=") {
        refuse("a computed name in a default namespace");
      }
    }
    return call("nodeNames", {atomic(constructor.inputs()[0])});
  }
  const Name name = Name::parse(constructor.operand(param::name).text());
  if (name.uri() == kXmlNamespace && name.local() == "id") refuse("a new xml:id attribute");
  if (constructor.is(op::Attribute) && !name.uri().empty() && name.prefix().empty()) {
    refuse("an attribute with a namespace and no prefix");
  }
  return call(
      "named",
      {{"x"}, quoted_code(name.uri()), quoted_code(name.prefix()), quoted_code(name.local())});
}

Code Scalars::element(const Term& term) {
  std::vector<Code> declared;
  if (term.is(op::Element)) {
    const Name name = Name::parse(term[op::Element.name].text());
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
                              sequences(term.inputs().subspan(term.is(op::Element) ? 0 : 1))});
}

Code Scalars::attribute(const Term& term) {
  return call("makeAttribute",
              {node_name(term), sequences(term.inputs().subspan(term.is(op::Attribute) ? 0 : 1))});
}

Code Scalars::other_constructor(const Term& term) {
  if (term.is(op::ProcessingInstruction)) {
    return call("makeInstruction", {atomic(term[op::ProcessingInstruction.target]),
                                    sequence(term[op::ProcessingInstruction.value])});
  }
  return call("make" + term.op().name, {sequence(term.inputs()[0])});
}

}  // namespace xqopt::q
