// A guard such as `not may-fail(?p)` as a formula.
//
// Such a fact is inferred from facts on the variables that `?p` reads, so it need not hold for all
// their values. It does hold for more than those that reach `?p`: in Select{?p}(Select{?q}(?t)) it
// holds for each row of `?t`, since no operator claims more of a column than its input did. So each
// variable gets a predicate, "fits", which holds of its values in every table that hands it on.

#include "rules/engine/proving/hypotheses.h"

#include <fmt/format.h>

#include <algorithm>

#include "algebra/term/printer.h"
#include "algebra/term/scope.h"
#include "rules/engine/proving/obstacle.h"
#include "rules/engine/proving/symbolic_call.h"

namespace xqopt::proof {
namespace {

Term term_at(Term term, std::span<const size_t> path) {
  for (const size_t child : path) term = Term(term[child]);
  return term;
}

/// The last operand with this column among those for `parameters`; nothing if a binder gives it.
std::optional<size_t> supplier_among(const Term& parent, const std::vector<int>& parameters,
                                     const Term& column) {
  for (auto parameter = parameters.rbegin(); parameter != parameters.rend(); ++parameter) {
    if (!columns_of(parent, *parameter).contains(column)) continue;
    if (names_variables(parent.op().parameters[*parameter])) return std::nullopt;
    const Term::Span operands = operands_of(parent, *parameter);
    size_t last = operands.size() - 1;
    while (!operands[last].columns().contains(column)) --last;
    return &operands[last] - parent.children().data();
  }
  return std::nullopt;
}

/// The tables that hand `variable` on to the term at `path`, nearest first.
std::vector<Path> suppliers_of(const Term& root, Path path, const Term& variable) {
  std::optional<size_t> next;
  while (!path.empty() && !next) {
    const size_t child = path.back();
    path.pop_back();
    const Term parent = term_at(root, path);
    if (!bound_in(parent, child).contains(variable)) continue;
    next = supplier_among(parent, parameter_of(parent, child).sees, variable);
    if (!next) return {};
  }
  std::vector<Path> suppliers;
  while (next) {
    path.push_back(*next);
    const Term table = term_at(root, suppliers.emplace_back(path));
    next = table.op().expand ? std::nullopt : supplier_among(table, table.op().columns, variable);
  }
  return suppliers;
}

class FactWriter {
 public:
  FactWriter(const Instance& instance, const kernel::Meanings& meanings, Evaluator& evaluator,
             NormalForms& forms)
      : instance_(instance),
        meanings_(meanings),
        evaluator_(evaluator),
        forms_(forms),
        logic_(forms.logic) {}

  Formulas write(const Fact& fact, size_t number) {
    formulas_.clear();
    const Hole* hole = instance_.hole_of(fact.subject);
    const bool is_segment = hole != nullptr && hole->kind == Hole::Kind::Segment;
    SymbolicOperand subject{is_segment ? fact.subject[0] : fact.subject,
                            outer_scope(instance_, forms_)};
    std::optional<Path> path = fact.path;
    if (path && is_segment) path->push_back(0);
    Formulas variables{logic_.fresh("evaluation", Domain::Int)};
    Formulas premises;
    std::vector<Term> free = (subject.term.free_variables() - instance_.outer).by_name();
    if (subject.term.is_apply() && evaluator_.reads_hidden_variable(*subject.term.op().sort)) {
      free.push_back(Term::variable("."));
    }
    for (const Term& name : free) {
      const Formula value = variables.emplace_back(logic_.fresh("value", Domain::Seq));
      set_cell(subject.scope, name, forms_.items_of(value, to_line(name)));
      if (!path) continue;
      const std::string fits = fmt::format("{} fits guard {}", to_line(name), number);
      premises.push_back(logic_.symbol(fits, Domain::Bool, {value}));
      say_what_fits(fits, name, *path);
    }
    if (is_segment) {
      const Formula index = variables.emplace_back(logic_.fresh("index", Domain::Int));
      set_cell(subject.scope, Evaluator::index_name(fact.subject.op()),
               NormalForms::one(logic_.integer_item(index)));
      // What holds of each of some tables in these ways holds of their nested loops.
      const bool holds_of_whole =
          has_columns(*fact.subject.op().sort, meanings_.signature()) &&
          std::ranges::count(std::array{"may-fail", "at-most-one", "at-least-one", "exactly-one"},
                             fact.guard) > 0;
      premises.push_back(
          logic_.any({logic_.has(logic_.symbol(hole->name + "...", Domain::Seq), index),
                      holds_of_whole ? logic_.equal(index, logic_.number(Evaluator::kWholeSegment))
                                     : logic_.no}));
    }
    if (!fact.after.empty()) premises.push_back(inputs_are_there(fact));

    evaluator_.restart_constructing(variables[0]);
    assert_of(fact, subject, evaluator_.evaluate(subject, {}), {variables, premises});
    // That covers the evaluations on the left side, but a solver may not find them in a large term.
    if (path && !is_segment && subject.term.is_apply() && fact.after.empty()) {
      for (const Evaluator::Visit& visit : evaluator_.visits[*path]) {
        assert_of(fact, {subject.term, visit.scope}, visit.outcome, visit.around);
      }
    }
    return formulas_;
  }

 private:
  void assert_of(const Fact& fact, const SymbolicOperand& subject, const Outcome& outcome,
                 const Surroundings& around) {
    const Formula no_error = logic_.negation(outcome.error);
    if (fact.guard != "may-fail") {
      std::ranges::copy(property(fact, subject, outcome.value, around.given(no_error)),
                        std::back_inserter(formulas_));
      return;
    }
    for (const Formula part : no_error->is("and") ? no_error->arguments : Formulas{no_error}) {
      formulas_.push_back(
          logic_.for_all(around.variables, logic_.implies(logic_.all(around.conditions), part)));
    }
  }

  void say_what_fits(const std::string& fits, const Term& name, const Path& path) {
    const auto say = [&](const Surroundings& around, const Cells& cells) {
      const NormalForm* value = find_cell(cells, name);
      if (value == nullptr) return;
      const Formula claim = logic_.symbol(fits, Domain::Bool, {forms_.whole(*value, around)});
      formulas_.push_back(
          logic_.for_all(around.variables, logic_.implies(logic_.all(around.conditions), claim)));
    };
    if (std::ranges::count(path, SIZE_MAX) > 0) return;
    for (const Evaluator::Visit& visit : evaluator_.visits[path]) say(visit.around, visit.scope);
    for (const Path& supplier : suppliers_of(instance_.left, path, name)) {
      for (const Evaluator::Visit& visit : evaluator_.visits[supplier]) {
        for (const Comprehension& row : visit.outcome.value) {
          const auto* cells = std::get_if<Cells>(&row.member);
          if (cells != nullptr) {
            say(visit.around.given(logic_.negation(visit.outcome.error)).within(row), *cells);
          }
        }
      }
    }
  }

  /// For `may-fail(e, after...)`: each `after` has had an evaluation without an error.
  Formula inputs_are_there(const Fact& fact) {
    Formulas all;
    for (const Path& path : fact.after) {
      Formulas some;
      for (const Evaluator::Visit& visit : evaluator_.visits[path]) {
        some.push_back(logic_.exists(visit.around.variables,
                                     logic_.all({logic_.all(visit.around.conditions),
                                                 logic_.negation(visit.outcome.error)})));
      }
      all.push_back(logic_.any(some));
    }
    return logic_.all(all);
  }

  Formulas property(const Fact& fact, const SymbolicOperand& subject, NormalForm value,
                    const Surroundings& around) {
    const kernel::Definition* function =
        meanings_.function(fact.predicate != nullptr ? fact.guard : "guard-" + fact.guard);
    if (function == nullptr) return {};
    if (subject.term.is_apply() && yields_records(*subject.term.op().sort, meanings_)) {
      // Of a pattern, the guards count the matches.
      const NormalForm* matches =
          value.size() == 1 ? find_cell(as_row(value[0].member), Term::word("matches")) : nullptr;
      if (matches == nullptr) return {};
      value = NormalForm(*matches);
    }
    std::vector<NormalForm> more;
    for (const Term& argument : fact.arguments) {
      const SymbolicOperand operand{argument, subject.scope};
      const Hole* hole = instance_.hole_of(argument);
      const bool is_constant = hole != nullptr ? hole->kind == Hole::Kind::Constant ||
                                                     hole->kind == Hole::Kind::Constants
                                               : !argument.is_variable() && !argument.is_apply();
      more.push_back(!is_constant ? NormalForms::one(operand)
                                  : evaluator_.evaluate(operand, {}).value);
    }
    std::vector<NormalForm> arguments{value};
    if (function->parameters.size() == 2) more = {forms_.concatenation(more)};
    std::ranges::move(more, std::back_inserter(arguments));
    if (arguments.size() != function->parameters.size()) return {};
    return evaluator_.claims_of(*function, arguments, around);
  }

  const Instance& instance_;
  const kernel::Meanings& meanings_;
  Evaluator& evaluator_;
  NormalForms& forms_;
  Logic& logic_;
  Formulas formulas_;
};

}  // namespace

Cells outer_scope(const Instance& instance, NormalForms& forms) {
  std::vector<Term> names = instance.outer.by_name();
  names.push_back(Term::variable("."));
  Cells scope;
  for (const Term& name : names) {
    set_cell(scope, name,
             forms.items_of(forms.logic.symbol(to_line(name), Domain::Seq), to_line(name)));
  }
  return scope;
}

Formulas hypotheses_of(const Instance& instance, const Invariants& invariants,
                       const kernel::Meanings& meanings, Evaluator& evaluator, NormalForms& forms) {
  Formulas all;
  FactWriter writer(instance, meanings, evaluator, forms);
  std::vector<Fact> facts;
  for (const Fact& fact : instance.facts) {
    if (fact.predicate == nullptr) facts.push_back(fact);
    if (!invariants.contains(fact.predicate)) continue;
    for (const kernel::Definition* invariant : invariants.at(fact.predicate)) {
      facts.emplace_back(fact).guard = invariant->name;
    }
  }
  for (size_t i = 0; i < facts.size(); ++i) {
    try {
      std::ranges::move(writer.write(facts[i], i + 1), std::back_inserter(all));
    } catch (const Obstacle&) {  // NOLINT(bugprone-empty-catch): a fact less only assumes less.
    } catch (const UnboundVariable&) {  // NOLINT(bugprone-empty-catch)
    }
  }
  Logic& logic = forms.logic;
  for (const Inequality& inequality : instance.inequalities) {
    Formulas are_integers;
    const auto number = [&](const Term& term) {
      const Formula item = std::get<Formula>(evaluator.evaluate({term}, {}).value[0].member);
      if (!item->is("int")) are_integers.push_back(evaluator.has_kind(item, "integer"));
      return logic.integer_value(item);
    };
    const Formula left = number(inequality.left);
    const Formula right = number(inequality.right);
    const Formula holds =
        inequality.is_strict ? logic.less(left, right) : logic.negation(logic.less(right, left));
    all.push_back(logic.implies(logic.all(are_integers), holds));
  }
  return all;
}

}  // namespace xqopt::proof
