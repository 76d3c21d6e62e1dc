#include "algebra/rel/lifting.h"

#include <algorithm>

#include "algebra/facts/table_facts.h"
#include "algebra/rel/rel.h"
#include "algebra/rel/rel.sig.h"

namespace xqopt::rel {

Names without_repeats(const Names& columns) {
  Names kept;
  for (const Term& column : columns) {
    if (std::ranges::count(kept, column) == 0) kept.push_back(column);
  }
  return kept;
}

Lifting::Lifting() : analysis_(inference_) { add_inference(inference_); }

Term Lifting::extend(Term& table, const TypedOperator& op, std::string_view hint, Term operand,
                     const Names& more_statics) {
  Term name = fresh(hint);
  table = make(op, Names{name} + more_statics, {std::move(operand)}, {table});
  return name;
}

Term Lifting::column(Term& table, const Term& operand) {
  if (operand.is_variable()) return operand;
  return extend(table,
                operand.is_literal() ? TypedOperator(op::Attach) : TypedOperator(op::Compute),
                "item", operand);
}

Term Lifting::atomized(Term& table, const Term& operand) {
  if (operand_facts(table, operand).only(kinds::kAtomic)) return operand;
  return extend(table, op::DocAccess, "value", operand);
}

Term Lifting::row_number(Term& table, std::string_view hint, const Names& partition,
                         const Names& order) {
  Term name = fresh(hint);
  table = op::RowNumber(name, partition, order, table);
  return name;
}

ItemFacts Lifting::operand_facts(const Term& table, const Term& operand) {
  return operand.is_variable() ? facts_of(table).columns.find(operand).value
                               : facts_of(operand).items;
}

ItemFacts Lifting::item_facts(const Value& value, const Loop& loop) {
  return operand_facts(value.is_cell ? loop.table : value.home.table, value.item);
}

bool Lifting::is_single(const Value& value) {
  return value.is_cell || value.home.order.empty() ||
         has_key(facts_of(value.home.table), VariableSet(value.home.keys));
}

Term Lifting::narrowed(const Value& rows) const {
  const Names own = without_repeats(rows.home.keys + rows.home.order + Names{rows.item});
  if (rows.home.table.columns().size() == own.size()) return rows.home.table;
  return op::Project(own, rows.home.table);
}

Value Lifting::detached(Value rows) {
  const Term item = rows.item;
  rows.item = extend(rows.home.table, op::Rename, item.text(), item);
  for (Term& column : rows.home.order) {
    column = column == item ? rows.item : extend(rows.home.table, op::Rename, "pos", column);
  }
  rows.home.table = narrowed(rows);
  return rows;
}

Term Lifting::joined(const Loop& loop, const Value& rows) const {
  return make(rows.home.keys.empty() ? TypedOperator(op::Cross) : TypedOperator(op::Join),
              rows.home.keys, {}, {loop.table, narrowed(rows)});
}

Value Lifting::as_rows(const Value& value, const Loop& loop) {
  if (value.is_cell) {
    Term table = loop.table;
    const Term item = column(table, value.item);
    if (item_facts(value, loop).count.least == 0) {
      table = op::Select(call("exists", {item}), table);
    }
    return Value::rows(table, item, {}, loop);
  }
  if (value.home.number == loop.number) return value;
  // The columns get new names, since the loop may have the same ones: in `for $x in $all return
  // $all`, both come from `$all`.
  const Value own = detached(value);
  return Value::rows(joined(loop, own), own.item, own.home.order, loop);
}

Value Lifting::as_cell(const Value& value, Loop& loop) {
  if (value.is_cell) return value;
  Operands operands;
  Term scalar = add_operand(value, operands);
  if (!is_single(value)) scalar = op::Assert(Term::word("item()?"), scalar);
  return single_result(scalar, "item", operands, loop);
}

Value Lifting::atomized(Value value, Loop& loop) {
  const Term item = atomized(value.is_cell ? loop.table : value.home.table, value.item);
  if (value.is_cell && item != value.item) return Value::cell(item);
  value.item = item;
  return value;
}

Term Lifting::widened(const Value& rows, const Loop& loop) {
  return rows.home.table.columns().includes(loop.table.columns()) ? rows.home.table
                                                                  : joined(loop, rows);
}

Value Lifting::concatenated(const std::vector<Value>& parts, const Loop& loop) {
  if (parts.empty()) return Value::cell(op::Sequence({}));
  if (parts.size() == 1) {
    return Value::rows(parts[0].home.table, parts[0].item, parts[0].home.order, loop);
  }
  const Term part_number = fresh("ord");
  const Term position = fresh("pos");
  const Term item = fresh("item");
  std::vector<Term> tables;
  for (const Value& part : parts) {
    Term table = op::Rename(item, part.item, part.home.table);
    table = op::RowNumber(position, loop.keys, part.home.order, table);
    tables.push_back(op::Attach(part_number, Term::integer(std::ssize(tables) + 1), table));
  }
  const Names order = {part_number, position};
  return Value::rows(op::Union(loop.keys + order + Names{item}, tables), item, order, loop);
}

Term Lifting::add_operand(const Value& value, Operands& operands) {
  if (value.is_cell) return operands.terms.emplace_back(value.item);
  // A content is looked up by the keys of its own loop, so it need not be lifted into inner ones.
  const Term name = fresh("items");
  operands.contents.push_back(
      op::Content(name, value.item, value.home.keys, value.home.order, value.home.table));
  operands.keys = without_repeats(operands.keys + value.home.keys);
  return operands.terms.emplace_back(name);
}

Value Lifting::single_result(Term scalar, std::string_view hint, const Operands& operands,
                             Loop& loop) {
  if (operands.contents.empty()) {
    return Value::cell(scalar.is(op::Cast)
                           ? extend(loop.table, op::Convert, hint, scalar.operand(param::input),
                                    {scalar.operand(param::type)})
                           : extend(loop.table, op::Compute, hint, scalar));
  }
  const Term name = fresh(hint);
  loop.table = op::Aggregate(name, operands.keys, scalar, loop.table, operands.contents);
  return Value::cell(name);
}

Value Lifting::many_results(Term scalar, const Operands& operands, const Loop& loop,
                            bool is_outside) {
  const Names columns = {fresh("pos"), fresh("item")};
  const Term table =
      is_outside || !operands.contents.empty()
          ? make(op::Outside,
                 columns + Names{next_identity()} + without_repeats(loop.keys + operands.keys),
                 {std::move(scalar)}, Names{loop.table} + operands.contents)
          : make(op::Expand, columns, {std::move(scalar)}, {loop.table});
  return Value::rows(table, columns[1], {columns[0]}, loop);
}

}  // namespace xqopt::rel
