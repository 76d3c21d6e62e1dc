// What a hole gives: an uninterpreted function of the values of its operands.

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "algebra/facts/literal_type.h"
#include "algebra/term/printer.h"
#include "algebra/term/scope.h"
#include "rules/engine/proving/obstacle.h"
#include "rules/engine/proving/symbolic_call.h"

namespace xqopt::proof {
namespace {

Formulas with(Formulas arguments, Formula last) {
  arguments.push_back(last);
  return arguments;
}

/// Whether a term of this sort makes no nodes but those of the tables below it.
bool only_reads_tables(const Sort& sort, const Signature& signature) {
  const auto is_inert = [&](const Parameter& p) {
    return p.sort->is_binder() || p.sort->is_variable() || kernel::is_bag(signature, *p.sort);
  };
  return std::ranges::all_of(signature.operators(), [&](const Operator* op) {
    return op->sort.get() != &sort ||
           (!op->has_trait("constructs") && std::ranges::all_of(op->parameters, is_inert));
  });
}

}  // namespace

/// In a DAG a table is evaluated once, so its nodes are the same wherever it stands. That holds too
/// where a parent reaches it again for each of its rows, as an aggregate does through a content.
void Evaluator::enter_shared(const Term& term, const Surroundings& around) {
  const Sort& sort = *term.op().sort;
  if (!kernel::is_bag(meanings_.signature(), sort)) {
    if (!has_columns(sort, meanings_.signature()) ||
        !only_reads_tables(sort, meanings_.signature())) {
      return;
    }
    std::ranges::copy(std::span(around.variables).subspan(sharing_.outer_loops),
                      std::back_inserter(sharing_.idle_loops));
    if (instance_.hole_of(term) == nullptr) return;
  }
  // All parents of the left side get the right side, so those two may make the same nodes.
  const bool is_side = (term == instance_.left || term == instance_.right) &&
                       count_occurrences(instance_.left, instance_.right) +
                               count_occurrences(instance_.right, instance_.left) ==
                           0;
  sharing_.table = is_side ? 0 : term.id();
  sharing_.outer_loops = around.variables.size();
  std::erase_if(constructions, [&](const auto& entry) { return entry.first.first == term.id(); });
}

Term Evaluator::index_name(const Operator& segment) { return Term::word(segment.name); }

void Evaluator::restart_constructing(Formula any) {
  constructions.clear();
  any_construction_ = any;
}

/// New nodes count up to renaming, so any way to number the evaluations of one side will do, if
/// no two get one number. It is a sum with a term for each loop, so that the number stays the same
/// when a rule swaps two loops, or drops one that runs once.
Formula Evaluator::construction(const std::string& maker, const Surroundings& around) {
  const int earlier = constructions[{sharing_.table, maker}]++;
  const std::string name =
      fmt::format("new[{} {}{}]", maker, earlier + 1,
                  sharing_.table == 0 ? "" : fmt::format(" in table {}", sharing_.table));
  constructed_.push_back(name);
  if (any_construction_ != nullptr && around.variables.empty() && constructions.size() == 1 &&
      earlier == 0) {
    return any_construction_;
  }
  Formulas terms{logic_.symbol(name, Domain::Int)};
  if (any_construction_ != nullptr) {
    terms.push_back(logic_.symbol("beside", Domain::Int, {any_construction_}));
  }
  std::map<std::string, int> uses;
  for (const Formula variable : around.variables) {
    if (std::ranges::count(sharing_.idle_loops, variable) > 0) continue;
    const std::string round =
        fmt::format("round[{}{}]", variable->name, std::string(uses[variable->name]++, '\''));
    terms.push_back(logic_.symbol(round, Domain::Int, {variable}));
    if (variable->domain != Domain::Int) continue;
    forms_.theory.define(round, logic_.equal(logic_.symbol(round, Domain::Int, {logic_.number(0)}),
                                             logic_.number(0)));
  }
  std::ranges::sort(terms, {}, &FormulaNode::name);
  return logic_.sum(terms);
}

/// Those of the constructions from number `first` on whose nodes the value depends.
std::set<std::string> Evaluator::makers_in(Formula value, size_t first) const {
  std::set<std::string> makers;
  for_each_part({value}, [&](Formula part) {
    if (std::ranges::count(std::span(constructed_).subspan(first), part->name) > 0) {
      makers.insert(part->name);
    }
  });
  return makers;
}

Outcome Evaluator::unknown_outcome(const std::string& name, const Surroundings& around) {
  const std::string unique = fmt::format("{}#{}", name, ++unknown_outcomes_);
  const Formula value =
      logic_.symbol(unique, Domain::Seq, with(around.variables, construction(unique, around)));
  return {forms_.items_of(value, unique),
          logic_.symbol(unique + " fails", Domain::Bool, around.variables)};
}

Formulas Evaluator::segment_index(const Hole& hole, const Cells& scope) {
  if (hole.segment == nullptr) return {};
  const NormalForm* index = find_cell(scope, index_name(*hole.segment));
  if (index == nullptr) throw NeedsCases{hole.unknown->id};
  return {logic_.integer_value(std::get<Formula>(index->at(0).member))};
}

Formula Evaluator::constant(const Term& atom, const Cells& scope) {
  const Hole* hole = instance_.hole_of(atom);
  if (hole == nullptr) {
    if (atom.kind() != Term::Kind::Number) {
      const Formula word = logic_.word(atom.text());
      constants.push_back(has_kind(word, "string"));
      return word;
    }
    int64_t value = 0;
    const char* const end = atom.text().data() + atom.text().size();
    const auto [stop, failure] = std::from_chars(atom.text().data(), end, value);
    if (stop == end && failure == std::errc()) return logic_.integer_item(logic_.number(value));
    const Formula number = logic_.symbol(atom.text(), Domain::Item);
    const Type type = literal_type(atom);
    constants.push_back(has_kind(number, type == Type::Integer   ? "integer"
                                         : type == Type::Decimal ? "decimal"
                                                                 : "floating"));
    return number;
  }
  if (!hole->summands.empty()) {
    Formulas summands;
    for (const Term& summand : hole->summands) {
      summands.push_back(logic_.integer_value(constant(summand, scope)));
    }
    return logic_.integer_item(logic_.sum(summands));
  }
  if (hole->is_integer) return logic_.integer_item(logic_.symbol(hole->name, Domain::Int));
  const Formula item = logic_.symbol(hole->name, Domain::Item, segment_index(*hole, scope));
  if (hole->segment != nullptr) return item;
  const Sort& sort = *atom.op().sort;
  Formulas choices;
  for (const std::string& choice : sort.choices) {
    choices.push_back(logic_.equal(item, logic_.word(choice)));
  }
  if (!choices.empty()) constants.push_back(logic_.any(choices));
  if (!choices.empty() && hole->unknown) unknown_words_[item] = hole->unknown->id;
  if (!sort.is_word) {
    constants.push_back(logic_.any({has_kind(item, "string"), has_kind(item, "integer"),
                                    has_kind(item, "decimal"), has_kind(item, "floating")}));
  }
  return item;
}

/// The term that a context holds, as one more argument of the context, and the errors that it adds.
Outcome Evaluator::evaluate_held(const Hole& hole, const SymbolicOperand& context,
                                 const Formulas& arguments, const Surroundings& around,
                                 std::string& name) {
  const Term& term = context.term.dependents()[1];
  SymbolicOperand held{term, context.scope, context.path};
  if (held.path) held.path->push_back(context.term.statics().size() + 1);
  std::vector<Term> bound;
  for (const Term& variable : context.term.dependents()[0].statics()) bound.push_back(variable);
  const bool reads_binding = term.free_variables().intersects(VariableSet(bound));
  const bool may_read_focus =
      sort_name(term) != sorts::kItems && term.is_apply() && reads_hidden_variable(*term.op().sort);
  if (may_read_focus) bound.push_back(Term::variable("."));

  // If the held term reads what the context binds, the context gets its value for each binding.
  Comprehension binding;
  if (reads_binding || may_read_focus) {
    const Formula which = logic_.fresh(hole.name + " binding", Domain::Int);
    binding = {{which},
               {logic_.symbol(hole.name + " may bind", Domain::Bool, with(arguments, which))},
               {which}};
    for (size_t i = 0; i < bound.size(); ++i) {
      const std::string value = fmt::format("{} binds{}", hole.name, i);
      set_cell(held.scope, bound[i],
               forms_.items_of(logic_.symbol(value, Domain::Seq, with(arguments, which)), value));
    }
  } else if (!hole.is_always_evaluated) {
    binding.conditions = {logic_.symbol(hole.name + " reaches", Domain::Bool, arguments)};
  }
  const size_t constructed_before = constructed_.size();
  Outcome outcome = evaluate(held, around.within(binding));
  const auto argument = [&](Formula value) {
    // Each evaluation makes other nodes, which a function of one value could not show.
    for (const std::string& maker : makers_in(value, constructed_before)) {
      if (!hole.is_evaluated_at_most_once) name += " of " + maker;
    }
    return NormalForms::one(value);
  };
  const VariableSet& columns =
      held_columns_.try_emplace(&context.term.op(), term.columns()).first->second;
  for (Comprehension& loop : outcome.value) {
    auto* row = std::get_if<Cells>(&loop.member);
    if (row != nullptr) {
      std::erase_if(*row, [&](const auto& cell) {
        return cell.first.is_variable() && !columns.contains(cell.first);
      });
    }
  }
  Formula error = logic_.all({forms_.holds(binding), outcome.error});
  if (binding.variables.empty()) {
    const Formula value = forms_.whole(outcome.value, around.within(binding));
    return {argument(logic_.choice(forms_.holds(binding), value, logic_.nil())), error};
  }
  binding.member = NestedTuple{{outcome.value}};
  const Formula table = forms_.whole({binding}, around);
  const Formula is_reached = logic_.symbol(hole.name + " reaches", Domain::Bool,
                                           with(with(arguments, table), binding.variables[0]));
  return {argument(table), logic_.exists(binding.variables, logic_.all({is_reached, error}))};
}

/// Whether the operators of a sort read `.`, in which a meaning may hand its operands more than
/// their columns, as a pattern hands its branches their nodes.
bool Evaluator::reads_hidden_variable(const Sort& sort) const {
  std::set<const kernel::Definition*> seen;
  const std::function<bool(const kernel::Expression&)> reads =
      [&](const kernel::Expression& expression) {
        using Kind = kernel::Expression::Kind;
        const std::vector<kernel::Expression>& parts = expression.parts;
        if (expression.kind == Kind::Apply && parts[0].kind == Kind::Call &&
            parts[0].text == "variable") {
          return true;
        }
        if (expression.function != nullptr && seen.insert(expression.function).second &&
            reads(expression.function->body)) {
          return true;
        }
        return std::ranges::any_of(parts, reads);
      };
  return !sort.is_items() &&
         std::ranges::any_of(meanings_.signature().operators(), [&](const Operator* op) {
           return op->sort.get() == &sort && !op->expand && reads(meanings_.of(*op).body);
         });
}

Outcome Evaluator::evaluate_hole(const Hole& hole, const SymbolicOperand& operand,
                                 const Surroundings& around) {
  const Term& term = operand.term;
  if (hole.kind == Hole::Kind::Segment) throw NeedsCases{hole.unknown->id};
  if (hole.value) return evaluate({hole.value, operand.scope}, around);
  if (hole.kind == Hole::Kind::Constant) return plain(constant(term, operand.scope));
  if (hole.kind == Hole::Kind::Constants) {
    return {forms_.items_of(logic_.symbol(hole.name, Domain::Seq), hole.name), logic_.no};
  }

  Formulas arguments = segment_index(hole, operand.scope);
  Formulas operand_errors;
  for (size_t i = 0; i < term.inputs().size(); ++i) {
    if (hole.unread.contains(i)) continue;
    const size_t constructed_before = constructed_.size();
    const Outcome value = evaluate({term.inputs()[i], operand.scope}, around);
    arguments.push_back(forms_.whole(value.value, around));
    // The hole may evaluate it twice and tell the nodes apart.
    if (!makers_in(arguments.back(), constructed_before).empty()) {
      throw Obstacle{
          fmt::format("a term that may construct nodes is put into {}, which may evaluate it any "
                      "number of times",
                      hole.name)};
    }
    operand_errors.push_back(value.error);
  }
  if (reads_hidden_variable(*term.op().sort)) {
    const NormalForm* focus = find_cell(operand.scope, Term::variable("."));
    if (focus != nullptr) arguments.push_back(forms_.whole(*focus, around));
  }
  std::string name = hole.name;
  Formulas errors;
  if (hole.kind == Hole::Kind::Context) {
    const Outcome held = evaluate_held(hole, operand, arguments, around, name);
    arguments.push_back(std::get<Formula>(held.value[0].member));
    errors.push_back(held.error);
  }
  errors.push_back(logic_.symbol(name + " fails", Domain::Bool, arguments));
  for (size_t i = 0; i < operand_errors.size(); ++i) {
    errors.push_back(logic_.all({operand_errors[i], logic_.symbol(fmt::format("{} uses{}", name, i),
                                                                  Domain::Bool, arguments)}));
  }

  const Formula evaluation = hole.may_construct ? construction(hole.name, around) : nullptr;
  const auto items = [&](const std::string& function, const Formulas& given) {
    const Formula value = logic_.symbol(function, Domain::Seq, given);
    return forms_.items_of(
        evaluation == nullptr ? value : logic_.symbol("stamp", Domain::Seq, {value, evaluation}),
        function);
  };
  if (!has_columns(*term.op().sort, meanings_.signature())) {
    return {items(name, arguments), logic_.any(errors)};
  }
  NormalForm rows = forms_.items_of(logic_.symbol(name, Domain::Seq, arguments), hole.name);
  Cells row;
  for (size_t i = 0; i < term.statics().size(); ++i) {
    // A column keeps its function when the rule renames it.
    const std::string& column =
        column_names_.try_emplace({&term.op(), i}, to_line(term[i])).first->second;
    set_cell(row, term[i], items(name + "." + column, with(arguments, rows[0].variables[0])));
  }
  rows[0].member = std::move(row);
  return {rows, logic_.any(errors)};
}

}  // namespace xqopt::proof
