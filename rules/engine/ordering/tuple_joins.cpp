#include "rules/engine/ordering/tuple_joins.h"

#include <algorithm>
#include <set>
#include <unordered_set>

#include "algebra/cost/guess.h"
#include "algebra/nal/nal.sig.h"
#include "algebra/term/printer.h"
#include "algebra/term/scope.h"
#include "rules/engine/ordering/edge_estimates.h"
#include "rules/engine/rewriting/planning.h"
#include "runtime/base/stack.h"

namespace xqopt::ordering {
namespace {

bool pairs_tuples(const Term& term) { return term.is_any(nal::op::Cross, nal::op::Join); }

/// The first operator below `term` that is no `let`, `for` or, with `selections`, `where`.
Term below_clauses(Term term, bool selections, size_t& loops) {
  while (term.is_any(nal::op::Map, nal::op::UnnestMap) ||
         (selections && term.is(nal::op::Select))) {
    loops += term.is(nal::op::UnnestMap) ? 1 : 0;
    term = Term(term.inputs()[0]);
  }
  return term;
}

/// Those that may have several tuples, less those numbered for the sort of an earlier ordering. A
/// loop after a product counts as one, since it may be joined on.
size_t count_open_inputs(const Occurrence& place, const Term& term, const VariableSet& sorted_by) {
  check_stack();
  size_t loops = 0;
  const Term pairs = below_clauses(term, true, loops);
  // What is joined already can wait for the rounds to end, when all its conditions are together.
  if (pairs.is(nal::op::Cross) || (pairs.is(nal::op::Join) && Planning::current().is_final)) {
    return loops + count_open_inputs(place, pairs.inputs()[0], sorted_by) +
           count_open_inputs(place, pairs.inputs()[1], sorted_by);
  }
  if (term.is(nal::op::Number) && sorted_by.contains(term[nal::op::Number.name])) return 0;
  return place.holding(term).facts().count().at_most_one() ? 0 : 1;
}

VariableSet sort_keys(const Term& sort) {
  VariableSet keys;
  for (const Term& key : sort.dependents()) keys = keys | key.free_variables();
  return keys;
}

bool reads_enclosing_loop(const Occurrence& block) {
  const VariableSet& free = block.term().free_variables();
  for (const Occurrence* at = &block; !free.empty() && at->parent() != nullptr; at = at->parent()) {
    const Occurrence& above = *at->parent();
    if (!bound_in(above.term(), at->index()).intersects(free)) continue;
    for (size_t i = 0; i < above.term().inputs().size(); ++i) {
      if (above.term().inputs()[i].columns().intersects(free) &&
          !above.input(i).count().at_most_one()) {
        return true;
      }
    }
  }
  return false;
}

void add_inputs(const Term& product, std::vector<Term>& inputs) {
  check_stack();
  if (!product.is(nal::op::Cross)) return inputs.push_back(product);
  for (const Term& side : product.inputs()) add_inputs(side, inputs);
}

/// The graph of one product and its conditions.
class TupleJoins {
 public:
  TupleJoins(const Occurrence& place, const Term& product, Term::Span conditions);

  JoinChoice choice;
  std::vector<Term> inputs;
  /// For each condition, the share of the pairs that an index on it finds.
  std::unordered_map<Term, double> found_by_index;

 private:
  void add_edge(size_t one, size_t other, const std::vector<Term>& conditions);
  size_t add_given_joins(const Term& product, size_t& next_input);

  GraphEstimates estimates_;
};

TupleJoins::TupleJoins(const Occurrence& place, const Term& product, Term::Span conditions)
    : estimates_(place) {
  add_inputs(product, inputs);
  std::unordered_map<Term, size_t> input_with;
  for (const Term& input : inputs) {
    std::string name;
    for (const Term& column : input.columns().by_name()) {
      input_with[column] = num_vertices(choice.graph);
      name += (name.empty() ? "" : ", ") + to_line(column);
    }
    add_vertex({input, name, estimates_.rows(input)}, choice.graph);
  }
  // A condition on more inputs is no edge. It is tested as soon as they have met.
  std::map<std::set<size_t>, std::vector<Term>> by_inputs;
  for (const Term& condition : conditions) {
    std::set<size_t> read;
    for (const Term& variable : condition.free_variables()) {
      if (input_with.contains(variable)) read.insert(input_with[variable]);
    }
    if (read.size() == 2) by_inputs[read].push_back(condition);
  }
  for (const auto& [read, own] : by_inputs) add_edge(*read.begin(), *read.rbegin(), own);
  size_t next_input = 0;
  add_given_joins(product, next_input);
  choice.is_sampled = estimates_.is_sampled();
}

void TupleJoins::add_edge(size_t one, size_t other, const std::vector<Term>& conditions) {
  JoinEdge& edge = edge_between(choice.graph, one, other);
  const auto selectivity = [&](const Term& condition, bool is_equality) {
    return estimates_.selectivity(nal::op::Join(condition, inputs[one], inputs[other]),
                                  choice.graph[one].rows, choice.graph[other].rows, is_equality);
  };
  std::vector<Term> best_first;
  for (const Term& condition : conditions) {
    edge.conditions.push_back(condition);
    best_first.push_back(condition);
    const Term* key = cost::indexed_comparison(condition, inputs[one], inputs[other]);
    const bool is_equality = key != nullptr && cost::is_equality((*key)[0]);
    if (key == nullptr || (edge.has_equality && !is_equality)) continue;
    const double share = selectivity(condition, is_equality);
    if (is_equality) found_by_index[condition] = share;
    if (share < edge.found_by_index || is_equality != edge.has_equality) {
      edge.found_by_index = share;
      std::swap(best_first.front(), best_first.back());
    }
    edge.has_equality = is_equality;
  }
  edge.selectivity =
      selectivity(conditions.size() == 1 ? conditions[0] : op::And(best_first), edge.has_equality);
}

size_t TupleJoins::add_given_joins(const Term& product, size_t& next_input) {
  if (!product.is(nal::op::Cross)) return next_input++;
  const size_t left = add_given_joins(product[nal::op::Cross.left], next_input);
  const size_t right = add_given_joins(product[nal::op::Cross.right], next_input);
  choice.order.joins.push_back({left, right});
  return inputs.size() + choice.order.joins.size() - 1;
}

bool are_told_apart(const std::vector<Term>& inputs) {
  VariableSet columns;
  std::unordered_set<Term> seen;
  return std::ranges::all_of(inputs, [&](const Term& input) {
    const bool is_new = seen.insert(input).second && !input.columns().intersects(columns);
    columns = columns | input.columns();
    return is_new;
  });
}

}  // namespace

bool is_ready_to_order(const Occurrence& joins) {
  const Term& term = joins.term();
  const Term above = joins.parent() != nullptr ? joins.parent()->term() : Term::integer(0);
  const bool is_input = joins.parent() != nullptr && joins.index() >= joins.parent()->first_input();
  if (is_input && pairs_tuples(above)) return false;
  const bool is_selection = term.is(nal::op::Select);
  size_t loops = 0;
  // Only the top of a run of selections looks through them, or a long run would take quadratic
  // time.
  const Term pairs = below_clauses(
      is_selection ? term[nal::op::Select.input] : term,
      is_selection &&
          !(is_input && above.is_any(nal::op::Select, nal::op::Map, nal::op::UnnestMap)),
      loops);
  if (!pairs_tuples(pairs)) return false;
  // In the rounds, the rules that unnest a block must still be able to reach its conditions.
  if (!Planning::current().is_final && (!is_selection || reads_enclosing_loop(joins))) return false;
  const size_t inputs =
      count_open_inputs(joins, term, above.is(nal::op::Sort) ? sort_keys(above) : VariableSet());
  return inputs >= 3 && inputs <= kMostInputs;
}

Term ordered_product(const Occurrence& place, const Term& product, Term::Span conditions) {
  std::vector<Term> inputs;
  add_inputs(product, inputs);
  if (inputs.size() < 2 || !are_told_apart(inputs)) return {};
  TupleJoins joins(place, product, conditions);
  JoinChoice& choice = joins.choice;
  const Planning& planning = Planning::current();
  // A later clause may still bring the conditions that are missing.
  if (!planning.is_final && place.parent() != nullptr &&
      place.parent()->term().is_any(nal::op::Select, nal::op::UnnestMap, nal::op::DJoin) &&
      !is_connected(choice.graph)) {
    return {};
  }
  const Term& any = joins.inputs[0];
  const JoinCosts costs{priced_like(nal::op::Join(Term::integer(1), any, any)),
                        priced_like(product), priced_like(nal::op::Sort(std::vector<Term>(), any))};
  choice.order = choose_order(choice.graph, choice.order, costs, choice.is_sampled);
  std::vector<Term> parts = joins.inputs;
  for (const auto& [left, right] : choice.order.joins) {
    parts.push_back(nal::op::Cross(parts[left], parts[right]));
  }
  planning.report(std::move(choice));
  return parts.back();
}

std::vector<Term> keys_first(const Occurrence& place, const Term& product, Term::Span conditions) {
  const TupleJoins joins(place, product, conditions);
  std::vector<Term> sorted(conditions.begin(), conditions.end());
  if (!joins.choice.is_sampled) return sorted;
  std::ranges::stable_sort(sorted, {}, [&](const Term& condition) {
    const auto share = joins.found_by_index.find(condition);
    return share != joins.found_by_index.end() ? share->second : 1;
  });
  return sorted;
}

}  // namespace xqopt::ordering
