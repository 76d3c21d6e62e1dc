// Documents, steps, document order and set operations.
#include <algorithm>
#include <cctype>

#include "algebra/rel/rel.sig.h"
#include "algebra/rel/translation.h"
#include "runtime/base/stack.h"

namespace xqopt::rel {
namespace {

/// A column is called after the name or kind of its nodes.
std::string hint_for_test(const std::string& test) {
  const std::string name = test.substr(0, test.find('('));
  const bool is_plain = !name.empty() && std::ranges::all_of(name, [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '_' || c == '-';
  });
  return is_plain ? name : "node";
}

}  // namespace

/// The context item or a named document: one table for the whole query.
Value Translation::input(const Term& term, Loop&) {
  if (!inputs_.contains(term)) {
    Loop loop = outermost();
    const Term item = extend(loop.table, op::DocLookup, term.is(op::Context) ? "dot" : "doc", term);
    inputs_[term] = as_rows(Value::cell(item), loop);
  }
  return inputs_.at(term);
}

Value Translation::root(const Term& term, Loop& loop) {
  return term.operand(param::node).is(op::Context)
             ? input(term, loop)
             : for_each_item(term, value(term.operand(param::node), loop), loop);
}

Term Translation::step(Term& table, const Term& term, const Term& context) {
  const Term from = column(table, context);
  Term name = extend(table, op::StepJoin, hint_for_test(term.operand(param::test).text()), from,
                     {term.operand(param::axis), term.operand(param::test)});
  core_.places->inherit(table, term);
  return name;
}

Value Translation::path_from(const Term& term, Loop& loop, bool is_loop_source) {
  check_stack();
  if (term.is(op::DocOrder)) {
    return in_document_order(term, path_from(term[op::DocOrder.input], loop, is_loop_source), loop);
  }
  if (!term.is(op::Step)) return value(term, loop);
  Value from = path_from(term.operand(param::input), loop, is_loop_source);
  // A variable of an outer loop comes in by a join, in which rules can see what the path depends
  // on.
  if (from.is_cell && from.item.is_variable() && from.home.table &&
      from.home.keys.size() < loop.keys.size() && (is_loop_source || from.home.keys.empty())) {
    from = Value::rows(from.home.table, from.item, {}, from.home);
  }
  from = from.is_cell ? Value::rows(loop.table, from.item, {}, loop) : as_rows(from, loop);
  from.item = step(from.home.table, term, from.item);
  from.home.order.push_back(from.item);
  return from;
}

Value Translation::in_document_order(const Term& term, const Value& items, Loop& loop) {
  if (items.is_cell || has_only(kinds::kAtomic, items, loop)) return items;
  if (!has_only(kinds::kNode, items, loop)) {
    return is_single(items) ? items : outside_on(term, {items}, loop);
  }
  const Value nodes = as_rows(items, loop);
  const Names columns = without_repeats(loop.keys + Names{nodes.item});
  return Value::rows(op::Distinct(columns, nodes.home.table), nodes.item, {nodes.item}, loop);
}

/// Whether this is a run of child and attribute steps from a column of the loop. In a
/// comparison, its steps are applied to the very table that has the other operand.
bool Translation::is_short_path(const Term& term, const Loop& loop) const {
  const Term* at = &term;
  bool has_step = false;
  while (at->is(op::DocOrder) ||
         (at->is(op::Step) &&
          ((*at)[op::Step.axis].text() == "child" || (*at)[op::Step.axis].text() == "attribute"))) {
    has_step |= at->is(op::Step);
    at = &at->inputs()[0];
  }
  const auto start = variables_.find(*at);
  return has_step && start != variables_.end() && start->second.is_cell &&
         (loop.keys.empty() || !start->second.home.keys.empty());
}

Term Translation::short_path(Term& table, const Term& term) {
  if (term.is_variable()) return variable(term).item;
  check_stack();
  const Term from = short_path(table, term.inputs()[0]);
  if (!term.is(op::Step)) return from;
  Term reached = step(table, term, from);
  table = op::Distinct(table.columns().by_name(), table);
  return reached;
}

Value Translation::combine(const Term& term, Loop& loop) {
  const std::vector<Value> sides = {value(term.operand(param::left), loop),
                                    value(term.operand(param::right), loop)};
  if (!has_only(kinds::kNode, sides[0], loop) || !has_only(kinds::kNode, sides[1], loop)) {
    return outside_on(term, sides, loop);
  }
  const Term node = fresh("node");
  std::vector<Term> tables;
  for (const Value& side : sides) {
    const Value nodes = as_rows(side, loop);
    tables.push_back(op::Rename(node, nodes.item, nodes.home.table));
  }
  const std::string& operation = term.operand(param::operation).text();
  const Names columns = loop.keys + Names{node};
  const TypedOperator op = operation == "union"    ? TypedOperator(op::Union)
                           : operation == "except" ? TypedOperator(op::Difference)
                                                   : TypedOperator(op::SemiJoin);
  return Value::rows(op::Distinct(columns, make(op, columns, {}, std::move(tables))), node, {node},
                     loop);
}

}  // namespace xqopt::rel
