// The kernel's primitives, on unknown values.

#include <fmt/format.h>

#include <algorithm>

#include "algebra/term/printer.h"
#include "rules/engine/proving/obstacle.h"
#include "rules/engine/proving/symbolic_call.h"

namespace xqopt::proof {
namespace {

using kernel::Primitive;
using Wanted = Primitive::Type;

const NormalForm& part_of(const Member& record) {
  const NormalForm* part = find_cell(as_row(record), Term::word("part"));
  if (part == nullptr) throw Obstacle{"a meaning gives no {part: ...} where one is wanted"};
  return *part;
}

}  // namespace

void Evaluator::ask_for_cases(Formula word) const {
  if (const auto unknown = unknown_words_.find(word); unknown != unknown_words_.end()) {
    throw NeedsCases{unknown->second};
  }
}

Formula Evaluator::are_equal(const NormalForm& left, const NormalForm& right,
                             const Surroundings& around) {
  if (!is_one_plain(left) || !is_one_plain(right)) {
    return logic_.equal(forms_.whole(left, around), forms_.whole(right, around));
  }
  const auto* row = std::get_if<Cells>(&left[0].member);
  const auto* other = std::get_if<Cells>(&right[0].member);
  if (row != nullptr && other != nullptr) {
    Formulas cells{row->size() == other->size() ? logic_.yes : logic_.no};
    for (const auto& [name, value] : *row) {
      const NormalForm* partner = find_cell(*other, name);
      cells.push_back(partner == nullptr ? logic_.no : are_equal(value, *partner, around));
    }
    return logic_.all(cells);
  }
  const Formula a = forms_.item(left[0].member, around);
  const Formula b = forms_.item(right[0].member, around);
  ask_for_cases(a);
  ask_for_cases(b);
  return logic_.equal(a, b);
}

Outcome Evaluator::nested_loops(const Outcome& start, const NormalForm& operands,
                                const Surroundings& around) {
  NormalForm tables = operands;
  for (Comprehension& table : tables) {
    if (table.variables.size() != 1 || table.conditions.size() != 1 ||
        !segment_of_label_.contains(table.variables[0]->name)) {
      continue;
    }
    // However many tables a segment has, together they give rows from rows, as one table does.
    table = forms_.substitute(table, {{table.variables[0], logic_.number(kWholeSegment)}});
    table.variables.clear();
    table.conditions.clear();
  }
  const std::vector<Member> list = known_list(tables);
  return with_only(start, around, [&](const Member& outer, const Surroundings& inside) {
    Outcome rows = plain(Cells());
    for (const Member& member : list) {
      const SymbolicOperand& table = as_operand(member);
      rows = for_each(rows, inside, [&](const Member& row, const Surroundings& inner) {
        const Cells scope = merged(merged(table.scope, as_row(outer)), as_row(row));
        return for_each(evaluate({table.term, scope, table.path}, inner), inner,
                        [&](const Member& more, const Surroundings&) {
                          return plain(merged(as_row(row), as_row(more)));
                        });
      });
    }
    return rows;
  });
}

/// "For each node, if it is among these."
Outcome Evaluator::in_document_order(const Outcome& nodes, const Surroundings& around) {
  const Formula node = logic_.fresh("node", Domain::Item);
  const auto is_node = [&](Formula item) {
    return logic_.symbol("is-node", Domain::Bool, {anonymous(item)});
  };
  Formulas sources;
  Formulas errors{nodes.error};
  for (const Comprehension& loop : nodes.value) {
    const Formula item = forms_.item(loop.member, around.within(loop));
    sources.push_back(
        logic_.exists(loop.variables, logic_.all({forms_.holds(loop), logic_.equal(item, node)})));
    errors.push_back(logic_.exists(
        loop.variables, logic_.all({forms_.holds(loop), logic_.negation(is_node(item))})));
  }
  if (sources.empty()) return nodes;
  return {{{{node}, {logic_.any(sources), is_node(node)}, {logic_.rank(node)}, node}},
          logic_.any(errors)};
}

/// A row that a parent of the whole left side hands down may have any columns, or lack them.
Outcome Evaluator::project_unknown_row(Formula row, const NormalForm& names) {
  Cells kept;
  Formulas errors;
  for (const Member& listed : known_list(names)) {
    const Term& name = as_operand(listed).term;
    const std::string column = "column " + to_line(name);
    set_cell(kept, name, forms_.items_of(logic_.symbol(column, Domain::Seq, {row}), column));
    errors.push_back(logic_.symbol(column + " fails", Domain::Bool, {row}));
  }
  return {NormalForms::one(std::move(kept)), logic_.any(errors)};
}

Outcome Evaluator::call_on_rows(Call& call) {
  const std::string& name = call.primitive.name;
  if (name == "merge") {
    Cells all;
    for (const Member& row : known_list(call[0])) all = merged(std::move(all), as_row(row));
    return call.gives(all);
  }
  if (name == "nested-loops") {
    const NormalForm& operands = call[1];
    Outcome rows = nested_loops(call.outcome(0), operands, call.around);
    rows.error = logic_.any({call.error, rows.error});
    return rows;
  }
  Outcome result =
      with_only(call.outcome(0), call.around, [&](const Member& member, const Surroundings& inner) {
        if (name == "project" && std::holds_alternative<Formula>(member)) {
          return project_unknown_row(std::get<Formula>(member), call[1]);
        }
        Cells row = as_row(member);
        if (name == "++") {
          return with_only(call.outcome(1), inner, [&](const Member& more, const Surroundings&) {
            return plain(merged(row, as_row(more)));
          });
        }
        if (name == "names-in") {
          std::vector<NormalForm> names;
          for (const auto& cell : row) {
            names.push_back(NormalForms::one(SymbolicOperand{cell.first, call.frame.scope}));
          }
          return Outcome{forms_.concatenation(names), logic_.no};
        }
        Cells kept;
        for (const Member& listed : known_list(call[1])) {
          const Term& column = as_operand(listed).term;
          if (name == "project") {
            set_cell(kept, column,
                     evaluate({column, merged(call.frame.scope, as_row(member))}, inner).value);
          }
          std::erase_if(row, [&](const auto& cell) { return cell.first == column; });
        }
        return plain(name == "project" ? kept : row);
      });
  result.error = logic_.any({call.error, result.error});
  return result;
}

Outcome Evaluator::call_structural(Call& call) {
  const std::string& name = call.primitive.name;
  const Surroundings& around = call.around;
  if (std::ranges::count(
          std::array{"++", "merge", "project", "without", "names-in", "nested-loops"}, name) > 0) {
    return call_on_rows(call);
  }
  if (name == "fail") return {{}, logic_.yes};
  if (name == "fails") return boolean(call.outcome(0).error, logic_.no);
  if (name == "vanishes") {
    return boolean(logic_.negation(logic_.any(
                       {call.outcome(0).error, forms_.has_member(call.outcome(0).value)})),
                   logic_.no);
  }
  if (name == "count") return call.gives(logic_.integer_item(forms_.count(call[0], around)));
  if (name == "first") {
    NormalForm first = forms_.first(call[0]);
    return {std::move(first), call.error};
  }
  if (name == "document-order") return in_document_order(call.outcome(0), around);
  if (std::ranges::count(std::array{"identical-groups", "ties", "groups", "runs"}, name) > 0) {
    const NormalForm& records = call[0];
    const Surroundings evaluated = around.given(logic_.negation(call.error));
    if (name == "groups" || name == "runs") {
      return {led_groups(records, name == "runs", evaluated), call.error};
    }
    return {name == "ties" ? ties(records, evaluated) : identical_groups(records, evaluated),
            call.error};
  }
  if (name == "=") {
    const NormalForm& left = call[0];
    return call.gives(logic_.boolean_item(are_equal(left, call[1], around)));
  }
  if (name == "<" || name == "+" || name == "-") {
    const Formula a = call.integer(0);
    const Formula b = call.integer(1);
    return call.gives(name == "<" ? logic_.boolean_item(logic_.less(a, b))
                                  : logic_.integer_item(name == "+" ? logic_.sum({a, b})
                                                                    : logic_.difference(a, b)));
  }
  if (name == "precedes") {
    const Formula a = call.item(0);
    return call.gives(logic_.boolean_item(logic_.less(logic_.rank(a), logic_.rank(call.item(1)))));
  }
  if (name == "as-item") {
    const bool is_row = is_one_plain(call[0]) && std::holds_alternative<Cells>(call[0][0].member);
    return call.gives(forms_.item(is_row ? call[0][0].member : NestedTuple{{call[0]}}, around));
  }
  if (name == "pack") {
    NestedTuple tuple;
    for (const Member& record : known_list(call[0])) tuple.fields.push_back(part_of(record));
    return call.gives(tuple);
  }
  if (name == "unpack") {
    const auto* tuple =
        is_one_plain(call[0]) ? std::get_if<NestedTuple>(&call[0][0].member) : nullptr;
    const Formulas numbers{call.integer(1), call.integer(2)};
    const int64_t position = numbers[0]->kind == FormulaNode::Kind::Number ? numbers[0]->number : 0;
    if (tuple != nullptr && numbers[1] == logic_.number(std::ssize(tuple->fields)) &&
        position >= 1 && position <= std::ssize(tuple->fields)) {
      return {tuple->fields[position - 1], call.error};
    }
    const Formulas arguments{call.item(0), numbers[0], numbers[1]};
    return {forms_.items_of(logic_.symbol(name, Domain::Seq, arguments), name),
            logic_.any({call.error, logic_.symbol("unpack fails", Domain::Bool, arguments)})};
  }
  if (name == "variable" && call.item(0)->kind == FormulaNode::Kind::Word) {
    return call.gives(SymbolicOperand{Term::variable(call.item(0)->name), call.frame.scope});
  }
  if (name != "columns") {
    throw Obstacle{fmt::format("the prover has no model of the primitive {}", name)};
  }
  const Argument* named = call.frame.slots.data();
  while (named->expression != nullptr &&
         named->expression->kind == kernel::Expression::Kind::Name) {
    named = &named->frame->slots[named->expression->slot];
  }
  const Term table = named->input ? named->input->term : as_operand(known_list(call[0]).at(0)).term;
  std::vector<NormalForm> names;
  for (const Term& column : table.columns().by_name()) {
    names.push_back(NormalForms::one(SymbolicOperand{column, call.frame.scope}));
  }
  return {forms_.concatenation(names), logic_.no};
}

Outcome Evaluator::apply_symbol(const std::string& name, const Primitive& primitive,
                                Formulas arguments, Formula error, const Surroundings& around) {
  const Domain domain = primitive.result == Wanted::Boolean || primitive.result == Wanted::Nodes
                            ? Domain::Bool
                        : primitive.result == Wanted::Item ? Domain::Item
                                                           : Domain::Seq;
  if (primitive.result == Wanted::Any) {
    throw Obstacle{"the prover has no model of the primitive " + name};
  }
  const bool may_fail = (primitive.traits & Primitive::kMayFail) != 0;
  if ((primitive.traits & Primitive::kIgnoresIdentity) != 0) {
    define_as_anonymous(name, domain, arguments);
    if (may_fail) define_as_anonymous(name + " fails", Domain::Bool, arguments);
  }
  if (may_fail) {
    error = logic_.any({error, logic_.symbol(name + " fails", Domain::Bool, arguments)});
  }
  if (primitive.result == Wanted::Nodes) {
    const Formula node = arguments.emplace_back(logic_.fresh("node", Domain::Item));
    return {{{{node},
              {logic_.symbol(name, domain, arguments), logic_.symbol("is-node", domain, {node})},
              {logic_.rank(node)},
              node}},
            error};
  }
  Formula value = logic_.symbol(name, domain, arguments);
  if (domain == Domain::Seq) return {forms_.items_of(value, name), error};
  if (domain == Domain::Bool) return boolean(value, error);
  if ((primitive.traits & Primitive::kConstructs) != 0) {
    value = logic_.symbol("copy", Domain::Item, {value, construction(name, around)});
  }
  return {NormalForms::one(value), error};
}

/// Tells the solver that a function gives the same for a new node in whichever evaluation made it.
void Evaluator::define_as_anonymous(const std::string& name, Domain domain,
                                    const Formulas& arguments) {
  if (!logic_.heeds_identity_in(name)) return;
  Formulas variables;
  for (const Formula argument : arguments) {
    variables.push_back(logic_.fresh("argument", argument->domain));
  }
  const Formula plain_call = logic_.symbol(name, domain, variables);
  const Formula evaluation = logic_.fresh("evaluation", Domain::Int);
  for (size_t i = 0; i < arguments.size(); ++i) {
    Formulas copied = variables;
    copied[i] = logic_.symbol(copied[i]->domain == Domain::Seq ? "stamp" : "copy",
                              copied[i]->domain, {copied[i], evaluation});
    const Formula copied_call = logic_.symbol(name, domain, copied);
    copied = variables;
    copied.push_back(evaluation);
    forms_.theory.define(
        name, logic_.for_all(copied, copied_call, logic_.equal(copied_call, plain_call)));
  }
  logic_.ignore_identity_in(name);
}

Outcome Evaluator::call_library(Call& call) {
  const Formula function = call.item(0);
  ask_for_cases(function);
  const NormalForm& parts = call[1];
  if (function->kind != FormulaNode::Kind::Word ||
      !std::ranges::all_of(parts, [](const Comprehension& part) { return is_one_plain({part}); })) {
    return apply_symbol("call", call.primitive, {function, forms_.whole(parts, call.around)},
                        call.error, call.around);
  }
  const std::string name = "fn:" + function->name;
  std::vector<NormalForm> values;
  for (const Member& record : known_list(parts)) values.push_back(part_of(record));
  for (auto [model, end] = models_.equal_range(name); model != end; ++model) {
    // A model leaves the arguments that it does not cover to the function itself.
    if (model->second->parameters.size() != values.size() ||
        (!active_.empty() && active_.back() == model->second)) {
      continue;
    }
    models_used.insert(name);
    Outcome outcome =
        this->call(*model->second, values, call.around.given(logic_.negation(call.error)));
    outcome.error = logic_.any({call.error, outcome.error});
    return outcome;
  }
  Formulas arguments;
  for (const NormalForm& value : values) arguments.push_back(forms_.whole(value, call.around));
  return apply_symbol(name, call.primitive, arguments, call.error, call.around);
}

/// The effective boolean value, where the shape of the sequence gives it away.
std::optional<std::pair<Formula, Formula>> Evaluator::evident_truth(Formula items) {
  if (items->is("nil")) return std::pair(logic_.no, logic_.no);
  if (items->is("unit") && items->arguments[0]->is("bool")) {
    return std::pair(items->arguments[0]->arguments[0], logic_.no);
  }
  if (!items->is("ite")) return std::nullopt;
  std::pair<Formula, Formula> branches[2];
  for (size_t i = 0; i < 2; ++i) {
    const Formula branch = items->arguments[i + 1];
    const Outcome asked =
        apply_symbol("truth", *kernel::find_primitive("truth"), {branch}, logic_.no, {});
    branches[i] = evident_truth(branch).value_or(
        std::pair(logic_.boolean_value(std::get<Formula>(asked.value[0].member)), asked.error));
  }
  return std::pair(logic_.choice(items->arguments[0], branches[0].first, branches[1].first),
                   logic_.choice(items->arguments[0], branches[0].second, branches[1].second));
}

Outcome Evaluator::call_scalar(Call& call) {
  const Primitive& primitive = call.primitive;
  if (primitive.name == "call") return call_library(call);
  Formulas arguments;
  for (size_t i = 0; i < primitive.parameters.size(); ++i) {
    if (primitive.parameters[i] == Wanted::Item) {
      arguments.push_back(call.item(i));
      continue;
    }
    NormalForm items = call[i];
    for (Comprehension& loop : items) {
      Formula* item = std::get_if<Formula>(&loop.member);
      if (item != nullptr && (primitive.traits & Primitive::kIgnoresIdentity) != 0) {
        *item = anonymous(*item);
      }
    }
    arguments.push_back(forms_.whole(items, call.around));
  }
  if (primitive.name == "truth") {
    if (const auto evident = evident_truth(arguments[0])) {
      return boolean(evident->first, logic_.any({call.error, evident->second}));
    }
  }
  return apply_symbol(primitive.name, primitive, arguments, call.error, call.around);
}

}  // namespace xqopt::proof
