// Documents, steps, document order and set operations.
#include <algorithm>
#include <cctype>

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
    const Term item = extend(loop.table, "DocLookup", term.is("Context") ? "dot" : "doc", term);
    inputs_[term] = as_rows(Value::cell(item), loop);
  }
  return inputs_.at(term);
}

Value Translation::root(const Term& term, Loop& loop) {
  return term[0].is("Context") ? input(term, loop)
                               : for_each_item(term, value(term[0], loop), loop);
}

Term Translation::step(Term& table, const Term& term, const Term& context) {
  const Term from = column(table, context);
  Term name = extend(table, "StepJoin", hint_for_test(term[1].text()), from, {term[0], term[1]});
  core_.places->inherit(table, term);
  return name;
}

Value Translation::path_from(const Term& term, Loop& loop, bool is_loop_source) {
  check_stack();
  if (term.is("DocOrder")) {
    return in_document_order(term, path_from(term[0], loop, is_loop_source), loop);
  }
  if (!term.is("Step")) return value(term, loop);
  Value from = path_from(term[2], loop, is_loop_source);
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
  return Value::rows(make("Distinct", columns, {}, {nodes.home.table}), nodes.item, {nodes.item},
                     loop);
}

/// Whether this is a run of child and attribute steps from a column of the loop. Such a path
/// reaches no node twice, so its steps can be applied to any table that has that column.
bool Translation::is_short_path(const Term& term, const Loop& loop) const {
  const Term* at = &term;
  bool has_step = false;
  while (at->is("DocOrder") ||
         (at->is("Step") && ((*at)[0].text() == "child" || (*at)[0].text() == "attribute"))) {
    has_step |= at->is("Step");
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
  return term.is("Step") ? step(table, term, from) : from;
}

Value Translation::combine(const Term& term, Loop& loop) {
  const std::vector<Value> sides = {value(term[1], loop), value(term[2], loop)};
  if (!has_only(kinds::kNode, sides[0], loop) || !has_only(kinds::kNode, sides[1], loop)) {
    return outside_on(term, sides, loop);
  }
  const Term node = fresh("node");
  std::vector<Term> tables;
  for (const Value& side : sides) {
    const Value nodes = as_rows(side, loop);
    tables.push_back(make("Rename", {node}, {nodes.item}, {nodes.home.table}));
  }
  const std::string& operation = term[0].text();
  const Names columns = loop.keys + Names{node};
  const char* op = operation == "union"    ? "Union"
                   : operation == "except" ? "Difference"
                                           : "SemiJoin";
  return Value::rows(make("Distinct", columns, {}, {make(op, columns, {}, std::move(tables))}),
                     node, {node}, loop);
}

}  // namespace xqopt::rel
