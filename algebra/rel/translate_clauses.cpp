// FLWOR expressions: each clause turns one loop into the next.
#include "algebra/rel/rel.sig.h"
#include "algebra/rel/translation.h"
#include "runtime/base/stack.h"

namespace xqopt::rel {

Value Translation::flwor(const Term& term, Loop& loop) {
  Loop inner = clauses(term.operand(param::clauses), loop);
  const Value result = rows(term.operand(param::result), inner);
  // The order of the iterations may lie in columns that the result's table has left behind.
  const bool has_order = result.home.table.columns().includes(VariableSet(inner.order + loop.keys));
  return Value::rows(has_order ? result.home.table : widened(result, inner), result.item,
                     without_repeats(inner.order + result.home.order), loop);
}

Loop Translation::clauses(const Term& term, const Loop& outer) {
  if (term.is(op::Start)) return {outer.table, outer.keys, {}, outer.number};
  check_stack();
  Loop loop = clauses(term.operand(param::before), outer);
  if (term.is(op::Bind)) {
    bind(term[op::Bind.name], value(term[op::Bind.value], loop), loop);
  } else if (term.is(op::Where)) {
    filter(term[op::Where.condition], true, loop);
  } else if (term.is(op::OrderBy)) {
    order_by(term, outer, loop);
  } else if (term.is(op::GroupBy)) {
    group_by(term, outer, loop);
  } else if (term.is(op::Count)) {
    bind(term.operand(param::name),
         Value::cell(row_number(loop.table, "pos", outer.keys, loop.order)), loop);
  } else {
    for_clause(term, loop);
  }
  core_.places->inherit(loop.table, term);
  return loop;
}

void Translation::for_clause(const Term& term, Loop& loop) {
  const Value source = path_from(term.operand(param::items), loop, true);
  const Value items = as_rows(source, loop);
  Term table = widened(items, loop);
  const Term position =
      is_single(items) ? Term::integer(1) : row_number(table, "iter", loop.keys, items.home.order);
  // A `for` over exactly one item adds no iteration, and the loop stays the same.
  if (table != loop.table) enter(loop, table);
  if (position.is_variable()) {
    loop.keys.push_back(position);
    loop.order.push_back(position);
  }
  bind(term.operand(param::name),
       source.is_cell && source.item == items.item ? source : Value::cell(items.item), loop);
  if (term.is(op::ForAt)) bind(term[op::ForAt.position], Value::cell(position), loop);
}

void Translation::order_by(const Term& term, const Loop& outer, Loop& loop) {
  std::vector<Term> keys;
  for (const Term& key : term.dependents()) {
    const Value own = as_cell(atomized(value(key.operand(param::value), loop), loop), loop);
    keys.push_back(with_inputs(key, {own.item}));
  }
  const Term rank = fresh("rank");
  loop.table = op::Rank(rank, outer.keys, keys, loop.table);
  loop.order = Names{rank} + loop.order;
}

/// The first iteration of each group stands for it, and its position is the group's key.
void Translation::group_by(const Term& term, const Loop& outer, Loop& loop) {
  Names values;
  for (const Term& grouping : term.dependents()) {
    if (!grouping.is(op::GroupKey)) continue;
    const Value own = as_cell(atomized(value(grouping[op::GroupKey.value], loop), loop), loop);
    values.push_back(column(loop.table, own.item));
  }
  const Term position = row_number(loop.table, "pos", outer.keys, loop.order);
  const Term group = fresh("iter");
  loop.table = op::Classify(group, position, outer.keys, values, loop.table);
  Loop groups{{}, outer.keys + Names{group}, {group}};
  const Term is_first = op::Compare(Term::word("eq"), position, group);
  enter(groups, op::Select(is_first, loop.table));

  auto key = values.begin();
  for (const Term& grouping : term.dependents()) {
    if (grouping.is(op::GroupKey)) {
      bind(grouping[op::GroupKey.name], Value::cell(*key++), groups);
      continue;
    }
    const Value members = rows(grouping.operand(param::value), loop);
    const Names order = Names{position} + members.home.order;
    bind(grouping.operand(param::name),
         detached(Value::rows(widened(members, loop), members.item, order, groups)), groups);
  }
  loop = groups;
}

}  // namespace xqopt::rel
