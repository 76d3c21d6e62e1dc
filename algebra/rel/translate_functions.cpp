// Built-in functions, arithmetic, casts and type checks.

#include "algebra/rel/rel.sig.h"
#include "algebra/rel/translation.h"
#include "runtime/function/library.h"
#include "runtime/value/compare.h"

namespace xqopt::rel {

/// The operator of `term` on other inputs: a tuple function, an aggregate or a table function.
Value Translation::applied(const Term& term, const std::vector<Value>& inputs, bool is_single,
                           Loop& loop) {
  Operands operands;
  for (const Value& own : inputs) add_operand(own, operands);
  const Term scalar = with_inputs(term, operands.terms);
  if (!is_single) return many_results(scalar, operands, loop, false);
  if (is_call(term, "doc")) return Value::cell(extend(loop.table, op::DocLookup, "doc", scalar));
  const bool is_named = term.is(op::Call) && !term[op::Call.function].text().starts_with("op:");
  return single_result(scalar, is_named ? term[op::Call.function].text() : "result", operands,
                       loop);
}

/// For an operator that gives one item for each item of its operand.
Value Translation::for_each_item(const Term& term, const Value& items, Loop& loop) {
  if (items.is_cell) return applied(term, {items}, true, loop);
  Value result = as_rows(items, loop);
  result.item = extend(result.home.table, op::Compute, "item", with_inputs(term, {result.item}));
  return result;
}

Value Translation::function(const Term& term, Loop& loop) {
  if (is_call(term, "doc") && term[op::Call.arguments][0].is_literal()) return input(term, loop);
  if (is_call(term, "data")) return atomized(value(term[op::Call.arguments][0], loop), loop);
  if (is_call(term, "unordered")) return value(term.inputs()[0], loop);
  if (is_call(term, "reverse")) return reversed(value(term[op::Call.arguments][0], loop), loop);
  if (is_call(term, "distinct-values")) {
    return distinct_values(value(term[op::Call.arguments][0], loop), loop);
  }
  if (is_call(term, "tail") || is_call(term, "subsequence", 2) || is_call(term, "subsequence", 3)) {
    return slice(term, loop);
  }
  if (is_call(term, "op:nodes")) {
    const Value items = value(term[op::Call.arguments][0], loop);
    return has_only(kinds::kNode, items, loop) ? items : for_each_item(term, items, loop);
  }
  const Builtin* builtin = find_builtin(term[op::Call.function].text(), term.inputs().size());
  std::vector<Value> arguments;
  for (const Term& argument : term.inputs()) {
    Value& own = arguments.emplace_back(value(argument, loop));
    if (builtin == nullptr) continue;
    const SequenceType& type = builtin->parameter(arguments.size() - 1);
    if (type.kind == SequenceType::Kind::Atomic) own = atomized(own, loop);
    if (!type.allows_many) own = as_cell(own, loop);
  }
  return applied(term, arguments, builtin != nullptr && !builtin->result.allows_many, loop);
}

Value Translation::distinct_values(const Value& items, Loop& loop) {
  if (is_single(items)) return atomized(items, loop);
  const Value values = atomized(as_rows(items, loop), loop);
  Term table = values.home.table;
  const Term position = row_number(table, "pos", loop.keys, values.home.order);
  const Term first = extend(table, op::Classify, "first", values.item, Names{position} + loop.keys);
  const Term is_first = op::Compare(Term::word("eq"), position, first);
  return Value::rows(op::Select(is_first, table), values.item, {position}, loop);
}

Value Translation::reversed(const Value& items, const Loop& loop) {
  if (is_single(items)) return items;
  Value result = as_rows(items, loop);
  const Term position = row_number(result.home.table, "pos", loop.keys, result.home.order);
  result.home.order = {
      extend(result.home.table, op::Compute, "pos", call("op:negate", {position}))};
  return result;
}

/// `tail` and `subsequence`: selections on the positions.
Value Translation::slice(const Term& term, Loop& loop) {
  const Value items = value(term.operands(param::arguments)[0], loop);
  std::vector<Term> bounds;
  for (const Term& argument : term.inputs().subspan(1)) {
    const Term number = op::Coerce(Term::word("xs:double"), argument);
    Term bound = value(call("round", {number}), loop).item;
    if (!bounds.empty()) {
      bound =
          extend(loop.table, op::Compute, "end", op::Arithmetic(Term::word("+"), bounds[0], bound));
    }
    bounds.push_back(bound);
  }
  const Value all = as_rows(items, loop);
  Term table = bounds.empty() ? all.home.table : widened(all, loop);
  if (bounds.empty()) bounds.push_back(Term::integer(2));
  const Term position = row_number(table, "pos", loop.keys, all.home.order);
  for (size_t i = 0; i < bounds.size(); ++i) {
    const Term within = op::Compare(Term::word(i == 0 ? "ge" : "lt"), position, bounds[i]);
    table = op::Select(within, table);
  }
  return Value::rows(table, all.item, {position}, loop);
}

/// Arithmetic, casts, and value and node comparisons. An operand that may have several items stays
/// a sequence, since it is no error if the other one is empty.
Value Translation::on_values(const Term& term, Loop& loop) {
  const bool of_nodes =
      term.is(op::Compare) &&
      Comparison::parse(term[op::Compare.comparison].text()).value().kind == Comparison::Kind::Node;
  std::vector<Value> operands;
  for (const Term& operand : term.inputs()) {
    Value& own = operands.emplace_back(value(operand, loop));
    if (!of_nodes) own = atomized(own, loop);
    if (is_single(own)) own = as_cell(own, loop);
  }
  return applied(term, operands, true, loop);
}

Value Translation::type_check(const Term& term, Loop& loop) {
  const SequenceType type = SequenceType::parse(term.operand(param::type).text());
  Value items = value(term.operand(param::input), loop);
  if (term.is(op::Coerce) && type.kind == SequenceType::Kind::Atomic) items = atomized(items, loop);
  if (items.is_cell || term.is(op::InstanceOf) || !type.allows_many ||
      type.kind == SequenceType::Kind::Empty) {
    return applied(term, {items}, true, loop);
  }
  if (type.accepts_all()) return items;
  return type.allows_empty ? for_each_item(term, items, loop) : outside_on(term, {items}, loop);
}

}  // namespace xqopt::rel
