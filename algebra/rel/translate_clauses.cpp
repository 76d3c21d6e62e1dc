// FLWOR expressions: each clause turns one loop into the next.
#include "algebra/rel/translation.h"
#include "runtime/base/stack.h"

namespace xqopt::rel {

Value Translation::flwor(const Term& term, Loop& loop) {
  Loop inner = clauses(term.operand("clauses"), loop);
  const Value result = rows(term.operand("result"), inner);
  // The order of the iterations may lie in columns that the result's table has left behind.
  const bool has_order = result.home.table.columns().includes(VariableSet(inner.order + loop.keys));
  return Value::rows(has_order ? result.home.table : widened(result, inner), result.item,
                     without_repeats(inner.order + result.home.order), loop);
}

Loop Translation::clauses(const Term& term, const Loop& outer) {
  if (term.is("Start")) return {outer.table, outer.keys, {}, outer.number};
  check_stack();
  Loop loop = clauses(term.operand("before"), outer);
  if (term.is("Bind")) {
    bind(term[0], value(term[1], loop), loop);
  } else if (term.is("Where")) {
    filter(term[0], true, loop);
  } else if (term.is("OrderBy")) {
    order_by(term, outer, loop);
  } else if (term.is("GroupBy")) {
    group_by(term, outer, loop);
  } else if (term.is("Count")) {
    bind(term[0], Value::cell(row_number(loop.table, "pos", outer.keys, loop.order)), loop);
  } else {
    for_clause(term, loop);
  }
  core_.places->inherit(loop.table, term);
  return loop;
}

void Translation::for_clause(const Term& term, Loop& loop) {
  const Value source = path_from(term.operand("items"), loop, true);
  const Value items = as_rows(source, loop);
  Term table = widened(items, loop);
  const Term position =
      is_single(items) ? Term::integer(1) : row_number(table, "iter", loop.keys, items.home.order);
  // A loop over one item that is always there has the iterations that it had.
  if (table != loop.table) enter(loop, table);
  if (position.is_variable()) {
    loop.keys.push_back(position);
    loop.order.push_back(position);
  }
  bind(term[0], source.is_cell && source.item == items.item ? source : Value::cell(items.item),
       loop);
  if (term.is("ForAt")) bind(term[1], Value::cell(position), loop);
}

void Translation::order_by(const Term& term, const Loop& outer, Loop& loop) {
  std::vector<Term> keys;
  for (const Term& key : term.dependents()) {
    const Value own = as_cell(atomized(value(key[2], loop), loop), loop);
    keys.push_back(with_inputs(key, {own.item}));
  }
  const Term rank = fresh("rank");
  loop.table = make("Rank", Names{rank} + outer.keys, std::move(keys), {loop.table});
  loop.order = Names{rank} + loop.order;
}

/// The first iteration of each group stands for it, and its position is the group's key.
void Translation::group_by(const Term& term, const Loop& outer, Loop& loop) {
  Names values;
  for (const Term& grouping : term.dependents()) {
    if (!grouping.is("GroupKey")) continue;
    const Value own = as_cell(atomized(value(grouping[1], loop), loop), loop);
    values.push_back(column(loop.table, own.item));
  }
  const Term position = row_number(loop.table, "pos", outer.keys, loop.order);
  const Term group = fresh("iter");
  loop.table = make("Classify", Names{group, position} + outer.keys, values, {loop.table});
  Loop groups{{}, outer.keys + Names{group}, {group}};
  const Term is_first = make("Compare", {Term::word("eq")}, {}, {position, group});
  enter(groups, make("Select", {}, {is_first}, {loop.table}));

  auto key = values.begin();
  for (const Term& grouping : term.dependents()) {
    if (grouping.is("GroupKey")) {
      bind(grouping[0], Value::cell(*key++), groups);
      continue;
    }
    const Value members = rows(grouping[1], loop);
    const Names order = Names{position} + members.home.order;
    bind(grouping[0], detached(Value::rows(widened(members, loop), members.item, order, groups)),
         groups);
  }
  loop = groups;
}

}  // namespace xqopt::rel
