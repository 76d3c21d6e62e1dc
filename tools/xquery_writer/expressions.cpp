// Values, operators and calls.
#include <fmt/core.h>

#include <utility>

#include "algebra/core/core.sig.h"
#include "runtime/base/error.h"
#include "runtime/base/stack.h"
#include "tools/xquery_writer/writer.h"

namespace xqopt::writer {
namespace {

Code function_call(const std::string& name, const std::vector<std::string>& arguments) {
  return {enclosed(name + "(", listed(arguments), ")")};
}

Level level_of_binary(const Term& term) {
  const std::string& symbol = term[0].text();
  if (term.is(op::Compare)) return Level::Comparison;
  if (term.is(op::Combine)) return symbol == "union" ? Level::Union : Level::Intersect;
  return symbol == "+" || symbol == "-" ? Level::Additive : Level::Multiplicative;
}

}  // namespace

void Writer::refuse(const Term& term, const std::string& why) const {
  throw Error("", "the plan cannot be written as XQuery: " + why, sources_.find(term));
}

Code Writer::expression(const Occurrence& occurrence) {
  static const OperatorTable<Code (Writer::*)(const Occurrence&)> writers = {
      {op::Context, &Writer::context},
      {op::Root, &Writer::root},
      {op::Step, &Writer::step},
      {op::DocOrder, &Writer::doc_order},
      {op::Sequence, &Writer::sequence},
      {op::Call, &Writer::call},
      {op::Apply, &Writer::call},
      {op::Let, &Writer::flwor},
      {core::op::Return, &Writer::flwor},
      {core::op::Some, &Writer::quantified},
      {core::op::Every, &Writer::quantified},
      {op::If, &Writer::conditional},
      {op::And, &Writer::connective},
      {op::Or, &Writer::connective},
      {op::Compare, &Writer::binary},
      {op::Arithmetic, &Writer::binary},
      {op::Combine, &Writer::binary},
      {op::Cast, &Writer::typed},
      {op::Castable, &Writer::typed},
      {op::InstanceOf, &Writer::typed},
      {op::Treat, &Writer::typed},
      {op::Assert, &Writer::typed},
      {op::Coerce, &Writer::typed},
      {op::Element, &Writer::element},
      {op::Attribute, &Writer::attribute},
      {op::ComputedElement, &Writer::computed_name},
      {op::ComputedAttribute, &Writer::computed_name},
      {op::Text, &Writer::other_node},
      {op::Comment, &Writer::other_node},
      {op::ProcessingInstruction, &Writer::other_node},
      {op::Document, &Writer::other_node},
  };
  check_stack();
  const Term& term = occurrence.term();
  if (!term.is_apply()) return atom(term);
  const auto* found = writers.find(term);
  if (found == nullptr) refuse(term, term.op().name + " cannot stand within an expression");
  return (this->**found)(occurrence);
}

std::vector<std::string> Writer::operands(const Occurrence& parent, Level level) {
  std::vector<std::string> texts;
  for (size_t i = parent.term().statics().size(); i < parent.term().children().size(); ++i) {
    texts.push_back(operand(parent, i, level));
  }
  return texts;
}

Code Writer::atom(const Term& term) {
  if (term == focus_.item) return {"."};
  if (term == focus_.position) return {"position()"};
  if (term == focus_.size) return {"last()"};
  if (term.is_variable()) return {variable(term)};
  if (term.kind() == Term::Kind::String) return {string_literal(term.text())};
  return {term.text(), term.text().starts_with('-') ? Level::Unary : Level::Primary};
}

Code Writer::sequence(const Occurrence& occurrence) {
  const size_t parts = occurrence.term().children().size();
  if (parts == 1) return expression(argument(occurrence, 0));
  return parts == 0 ? Code{"()"} : Code{listed(operands(occurrence)), Level::Comma};
}

Code Writer::conditional(const Occurrence& occurrence) {
  const std::string test =
      enclosed("if (", operand(occurrence, op::If.condition, Level::Comma), ")");
  const std::string then = after("then", operand(occurrence, op::If.then));
  const std::string otherwise = operand(occurrence, op::If.else_);
  const bool chains = occurrence.term().operand(param::else_).is(op::If);
  return {listed({test, then, chains ? "else " + otherwise : after("else", otherwise)}, " "),
          Level::Single};
}

Code Writer::connective(const Occurrence& occurrence) {
  const bool is_and = occurrence.term().is(op::And);
  const size_t count = occurrence.term().children().size();
  if (count == 0) return {is_and ? "true()" : "false()"};
  if (count == 1) return function_call("boolean", operands(occurrence));
  return {listed(operands(occurrence, Level::Comparison), is_and ? " and " : " or "),
          is_and ? Level::And : Level::Or};
}

Code Writer::binary(const Occurrence& occurrence) {
  const Level level = level_of_binary(occurrence.term());
  const std::string left =
      operand(occurrence, param::left, level == Level::Comparison ? tighter(level) : level);
  const std::string right = operand(occurrence, param::right, tighter(level));
  return {listed({left, right}, fmt::format(" {} ", occurrence.term()[0].text())), level};
}

Code Writer::typed(const Occurrence& occurrence) {
  const Term& term = occurrence.term();
  if (term.is(op::Coerce)) {
    // Only a call applies the function conversion rules. Its declaration is outside all elements.
    auto local = std::exchange(prefixes_.local, {});
    const std::string declared = prefixes_.test(term.operand(param::type).text());
    prefixes_.local = std::move(local);
    return function_call(helper("convert", fmt::format("($value as {}) {{ $value }}", declared)),
                         operands(occurrence));
  }
  std::string type = prefixes_.test(term.operand(param::type).text());
  if (term.is(op::Assert)) {
    const std::string name = fresh_variable("checked");
    const std::string let =
        after(fmt::format("let {} as {} :=", name, type), operand(occurrence, param::input));
    return {listed({let, "return " + name}, " "), Level::Single};
  }
  if (term.is(op::Cast) && type.ends_with('?')) {
    type.pop_back();
    return function_call(type, operands(occurrence));
  }
  const char* keyword = term.is(op::Cast)       ? "cast as"
                        : term.is(op::Castable) ? "castable as"
                        : term.is(op::Treat)    ? "treat as"
                                                : "instance of";
  return {fmt::format("{} {} {}", operand(occurrence, param::input, Level::Unary), keyword, type),
          Level::Typed};
}

Code Writer::call(const Occurrence& occurrence) {
  const Term& term = occurrence.term();
  if (term.is(op::Apply)) {
    return function_call(function_name(term[op::Apply.name]), operands(occurrence));
  }
  const std::string& name = term.operand(param::function).text();
  if (name.starts_with("op:")) return internal_call(occurrence);
  if (name == "not" && term.inputs().size() == 1 &&
      term.operands(param::arguments)[0].is(op::Call) &&
      term.operands(param::arguments)[0][op::Call.function].text() == "exists") {
    return function_call("empty", operands(argument(occurrence, 0)));
  }
  return function_call(name, operands(occurrence));
}

/// The functions that stand for syntax.
Code Writer::internal_call(const Occurrence& occurrence) {
  const std::string& name = occurrence.term().operand(param::function).text();
  const size_t arity = occurrence.term().inputs().size();
  if (name == "op:to" && arity == 2) {
    return {joined(operands(occurrence, Level::Additive), " to "), Level::Range};
  }
  if ((name == "op:negate" || name == "op:plus") && arity == 1) {
    return {(name == "op:plus" ? "+" : "-") + expression(argument(occurrence, 0)).at(Level::Map),
            Level::Unary};
  }
  if ((name == "op:item-at" && arity == 2) || (name == "op:last-item" && arity == 1)) {
    return item_at(occurrence);
  }
  if (name == "op:nodes" && arity == 1) {
    if (occurrence.input(0).items.only(kinds::kNode)) return expression(argument(occurrence, 0));
    return {expression(argument(occurrence, 0)).at(Level::Map) + " ! ./.", Level::Map};
  }
  const std::string declared = helper_for(occurrence.term());
  return function_call(declared, operands(occurrence));
}

}  // namespace xqopt::writer
