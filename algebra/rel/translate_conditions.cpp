// Conditions, which become joins that leave a loop some of its iterations.
#include <algorithm>
#include <cstdlib>

#include "algebra/rel/rel.sig.h"
#include "algebra/rel/translation.h"
#include "runtime/base/stack.h"
#include "runtime/value/compare.h"

namespace xqopt::rel {
namespace {

bool is_general_comparison(const Term& term) {
  return term.is(op::Compare) &&
         Comparison::parse(term[op::Compare.comparison].text()).value().kind ==
             Comparison::Kind::General;
}

/// A range with too many items for a table. Core compares with it without building it.
bool is_long_range(const Term& term) {
  constexpr long double kLongestRange = 1'000'000;
  if (!is_call(term, "op:to", 2) || !std::ranges::all_of(term.inputs(), &Term::is_literal)) {
    return false;
  }
  const auto bound = [&](size_t child) {
    return std::strtold(term[child].text().c_str(), nullptr);
  };
  return bound(2) - bound(1) > kLongestRange;
}

}  // namespace

/// Keeps the iterations that have a row in `witnesses`, or those that have none.
void Translation::restrict(Loop& loop, const Term& witnesses, bool wanted) {
  enter(loop, make(wanted ? TypedOperator(op::SemiJoin) : TypedOperator(op::Difference), loop.keys,
                   {}, {loop.table, witnesses}));
}

/// Keeps the iterations in which the effective boolean value of the condition is `wanted`.
void Translation::filter(const Term& condition, bool wanted, Loop& loop) {
  check_stack();
  if (is_call(condition, "not") || is_call(condition, "boolean")) {
    return filter(condition[op::Call.arguments][0], wanted == is_call(condition, "boolean"), loop);
  }
  if (condition.is_any(op::And, op::Or)) {
    // Each operand is evaluated in the iterations that the earlier ones leave undecided.
    const bool undecided = condition.is(op::And);
    Loop rest = loop;
    for (const Term& operand : condition.dependents()) filter(operand, undecided, rest);
    if (wanted != undecided) return restrict(loop, rest.table, false);
    loop = rest;
    return;
  }
  if (condition.is_any(op::Some, op::Every)) {
    return restrict(loop, witnesses(condition, loop), wanted == condition.is(op::Some));
  }
  if (is_call(condition, "exists") || is_call(condition, "empty")) {
    const Term table = rows(condition[op::Call.arguments][0], loop).home.table;
    return restrict(loop, table, wanted == is_call(condition, "exists"));
  }
  Term test;
  if (is_general_comparison(condition)) {
    const Pairs found = pairs(condition, loop);
    if (found.table) return restrict(loop, found.table, wanted);
    test = found.test;
  } else if (const Value own = value(condition, loop); own.is_cell) {
    test = own.item;
  } else if (has_only(kinds::kNode, own, loop)) {
    return restrict(loop, as_rows(own, loop).home.table, wanted);
  } else {
    test = applied(call("boolean", {condition}), {own}, true, loop).item;
  }
  if (!wanted && test.is(op::Compare)) test = single_result(test, "result", {}, loop).item;
  enter(loop, op::Select(wanted ? test : call("not", {test}), loop.table));
  core_.places->inherit(loop.table, condition);
}

/// The inner iterations that decide a quantifier.
Term Translation::witnesses(const Term& quantifier, const Loop& loop) {
  Loop inner = clauses(quantifier.operand(param::clauses), loop);
  filter(quantifier.operand(param::condition), quantifier.is(op::Some), inner);
  return inner.table;
}

/// A general comparison: the pairs of items of one iteration for which it holds.
Translation::Pairs Translation::pairs(const Term& comparison, Loop& loop) {
  if (is_long_range(comparison.operand(param::right))) {
    Operands left;
    const Term test = comparison.with_operand(
        param::left, add_operand(value(comparison.operand(param::left), loop), left));
    return {as_cell(many_results(test, left, loop, true), loop).item};
  }
  std::vector<Term> operands(2);
  std::vector<Value> sequences;
  for (size_t side = 0; side < 2; ++side) {
    const Term& operand = comparison.inputs()[side];
    if (is_short_path(operand, loop)) continue;
    Value own = atomized(value(operand, loop), loop);
    if (!own.is_cell) {
      own = as_rows(own, loop);
      own.home.order.clear();
      own = sequences.emplace_back(sequences.empty() ? own : detached(own));
    }
    operands[side] = own.item;
  }
  const bool has_paths = !operands[0] || !operands[1];
  if (sequences.empty() && !has_paths) return {with_inputs(comparison, operands)};

  Term table = loop.table;
  if (sequences.size() == 2) {
    table = make(loop.keys.empty() ? TypedOperator(op::Cross) : TypedOperator(op::Join), loop.keys,
                 {}, {sequences[0].home.table, sequences[1].home.table});
  } else if (sequences.size() == 1) {
    const bool reads_loop = has_paths || (operands[0].is_variable() && operands[1].is_variable());
    table = reads_loop ? widened(sequences[0], loop) : sequences[0].home.table;
  }
  for (size_t side = 0; side < 2; ++side) {
    if (operands[side]) continue;
    const Term nodes = short_path(table, comparison.inputs()[side]);
    operands[side] = atomized(table, nodes);
  }
  const Term test = with_inputs(comparison, operands);
  table = op::Select(test, table);
  core_.places->inherit(table, comparison);
  return {test, table};
}

Value Translation::comparison(const Term& term, Loop& loop) {
  if (!is_general_comparison(term)) return on_values(term, loop);
  const Pairs found = pairs(term, loop);
  return found.table ? has_rows(found.table, loop) : single_result(found.test, "result", {}, loop);
}

/// A condition as a value.
Value Translation::truth(const Term& term, Loop& loop) {
  Loop holds = loop;
  filter(term, true, holds);
  return has_rows(holds.table, loop);
}

Value Translation::has_rows(Term table, Loop& loop) {
  const Term item = loop.keys.empty() ? column(table, Term::integer(1)) : loop.keys.back();
  return applied(call("exists", {item}), {Value::rows(table, item, {}, loop)}, true, loop);
}

Value Translation::conditional(const Term& term, Loop& loop) {
  Loop taken = loop;
  filter(term.operand(param::condition), true, taken);
  Loop other = loop;
  restrict(other, taken.table, false);
  const auto is_nothing = [](const Term& branch) {
    return branch.is(op::Sequence) && branch.inputs().empty();
  };
  std::vector<Value> parts;
  if (!is_nothing(term.operand(param::then)) || is_nothing(term.operand(param::else_))) {
    parts.push_back(rows(term.operand(param::then), taken));
  }
  if (!is_nothing(term.operand(param::else_))) {
    parts.push_back(rows(term.operand(param::else_), other));
  }
  const bool is_one =
      std::ranges::all_of(parts, [&](const Value& part) { return is_single(part); });
  Value result = concatenated(parts, loop);
  if (is_one) result.home.order.clear();
  return result;
}

}  // namespace xqopt::rel
