#include "rules/engine/ordering/enumerator.h"

#include <algorithm>
#include <boost/dynamic_bitset.hpp>
#include <boost/graph/connected_components.hpp>
#include <boost/range/iterator_range.hpp>
#include <memory>
#include <numeric>

#include "algebra/cost/forecast.h"
#include "rules/engine/ordering/connected_pairs.h"
#include "rules/engine/ordering/misjudgment.h"
#include "runtime/base/interrupt.h"

namespace xqopt::ordering {
namespace {

/// The number of connected subsets can double with each input.
constexpr size_t kMostInputsForExactSearch = 12;
/// Estimates are not exact, so a smaller gain is no reason to leave the query's order.
constexpr double kLeastGain = 1.25;
/// What one evaluation of a key or condition is taken to cost: a short path, and a comparison.
constexpr double kCostOfCondition = 6;

using InputSet = boost::dynamic_bitset<>;

/// Some inputs, joined.
struct Part {
  InputSet inputs;
  double rows = 0;
  double cost = 0;
  size_t without_equality = 0;       ///< Products, and joins that may be nearly as large.
  std::shared_ptr<const Part> left;  ///< Null for an input.
  std::shared_ptr<const Part> right;
};
using PartPtr = std::shared_ptr<const Part>;

class Enumerator {
 public:
  Enumerator(const JoinGraph& graph, const JoinCosts& costs) : graph_(graph), costs_(costs) {
    for (size_t i = 0; i < num_vertices(graph); ++i) {
      inputs_.push_back(
          std::make_shared<Part>(Part{InputSet(num_vertices(graph)).set(i), graph[i].rows}));
    }
    for (const auto edge : boost::make_iterator_range(edges(graph))) {
      edges_.push_back({source(edge, graph), target(edge, graph), &graph[edge]});
    }
  }

  PartPtr built(const JoinOrder& order) const;
  PartPtr best() const;
  /// The best of those that keep the inputs in their order, and so need no sort.
  PartPtr best_in_order() const;
  double cost_with_sort(const Part& whole) const;

 private:
  struct Edge {
    size_t one;
    size_t other;
    const JoinEdge* conditions;
  };

  /// The figures of a join, without its inputs and sides.
  Part priced(const Part& left, const Part& right) const;
  /// Makes `best` the join of the two, if that is cheaper.
  void offer(const PartPtr& left, const PartPtr& right, PartPtr& best) const;
  PartPtr exact(const std::vector<size_t>& component) const;
  PartPtr greedy(std::vector<PartPtr> parts) const;

  const JoinGraph& graph_;
  const JoinCosts& costs_;
  std::vector<PartPtr> inputs_;
  std::vector<Edge> edges_;
};

double own_cost(const JoinCosts::Priced& priced, std::span<const double> sides, double rows,
                double calls) {
  using Figure = cost::Formula::Figure;
  return priced.formula->value([&](Figure figure) {
    if (figure.parameter == Figure::kOperator) return rows;
    const int side =
        figure.parameter - static_cast<int>(priced.op->parameters.size() - sides.size());
    if (figure.kind == Figure::Kind::Calls) return side < 0 ? calls : 1;
    return side < 0 ? 1 : sides[side];
  });
}

Part Enumerator::priced(const Part& left, const Part& right) const {
  double selectivity = 1;
  double found_by_index = 1;
  size_t conditions = 0;
  bool has_equality = false;
  for (const auto& [one, other, edge] : edges_) {
    if (!(left.inputs[one] && right.inputs[other]) && !(left.inputs[other] && right.inputs[one])) {
      continue;
    }
    selectivity *= edge->selectivity;
    found_by_index = std::min(found_by_index, edge->found_by_index);
    conditions += edge->conditions.size();
    has_equality |= edge->has_equality;
  }
  const double pairs = std::min(left.rows * right.rows, cost::kLargestFigure);
  const double rows = pairs * selectivity;
  double calls = conditions == 0 ? 0 : pairs;
  if (found_by_index < 1) {
    calls = left.rows + right.rows + (conditions > 1 ? pairs * found_by_index : 0);
  }
  const double own = own_cost(conditions == 0 ? costs_.product : costs_.join,
                              std::array{left.rows, right.rows}, rows, calls);
  return {
      .rows = rows,
      .cost = left.cost + right.cost + own + kCostOfCondition * calls,
      .without_equality = left.without_equality + right.without_equality + (has_equality ? 0 : 1)};
}

void Enumerator::offer(const PartPtr& left, const PartPtr& right, PartPtr& best) const {
  Part joined = priced(*left, *right);
  if (best && best->cost <= joined.cost) return;
  joined.inputs = left->inputs | right->inputs;
  joined.left = left;
  joined.right = right;
  best = std::make_shared<const Part>(std::move(joined));
}

PartPtr Enumerator::built(const JoinOrder& order) const {
  std::vector<PartPtr> parts = inputs_;
  for (const auto& [left, right] : order.joins) {
    PartPtr joined;
    offer(parts[left], parts[right], joined);
    parts.push_back(std::move(joined));
  }
  return parts.back();
}

PartPtr Enumerator::exact(const std::vector<size_t>& component) const {
  const ConnectedPairs pairs(graph_, component.front());
  std::vector<PartPtr> best(size_t{1} << component.size());
  for (size_t i = 0; i < component.size(); ++i) best[size_t{1} << i] = inputs_[pairs.vertex(i)];
  pairs.for_each([&](ConnectedPairs::Set one, ConnectedPairs::Set other) {
    offer(best[one], best[other], best[one | other]);
    offer(best[other], best[one], best[one | other]);
  });
  return best.back();
}

/// Joins the two parts with the smallest result, until one is left, after L. Fegaras, "A New
/// Heuristic for Optimizing Large Queries". Products come last.
PartPtr Enumerator::greedy(std::vector<PartPtr> parts) const {
  while (parts.size() > 1) {
    poll_interrupt();
    std::ranges::stable_sort(parts, {}, &Part::rows);
    std::vector<size_t> part_of(inputs_.size(), SIZE_MAX);
    for (size_t p = 0; p < parts.size(); ++p) {
      const InputSet& inputs = parts[p]->inputs;
      for (size_t i = inputs.find_first(); i != InputSet::npos; i = inputs.find_next(i)) {
        part_of[i] = p;
      }
    }
    std::map<std::pair<size_t, size_t>, double> rows;
    for (const Edge& edge : edges_) {
      const auto [a, b] = std::minmax(part_of[edge.one], part_of[edge.other]);
      if (a == b) continue;
      rows.try_emplace({a, b}, parts[a]->rows * parts[b]->rows).first->second *=
          edge.conditions->selectivity;
    }
    const auto [a, b] =
        rows.empty()
            ? std::pair<size_t, size_t>(0, 1)
            : std::ranges::min_element(rows, {}, [](const auto& e) { return e.second; })->first;
    PartPtr joined;
    offer(parts[b], parts[a], joined);
    offer(parts[a], parts[b], joined);
    parts[a] = joined;
    parts.erase(parts.begin() + static_cast<ptrdiff_t>(b));
  }
  return parts.front();
}

PartPtr Enumerator::best() const {
  std::vector<size_t> component_of(inputs_.size());
  std::vector<std::vector<size_t>> components(connected_components(graph_, component_of.data()));
  for (size_t i = 0; i < inputs_.size(); ++i) components[component_of[i]].push_back(i);
  std::vector<PartPtr> parts;
  for (const std::vector<size_t>& component : components) {
    if (component.size() <= kMostInputsForExactSearch) {
      parts.push_back(exact(component));
    } else {
      for (const size_t input : component) parts.push_back(inputs_[input]);
    }
  }
  return greedy(std::move(parts));
}

PartPtr Enumerator::best_in_order() const {
  const size_t count = inputs_.size();
  std::vector<std::vector<PartPtr>> best(count, std::vector<PartPtr>(count));  // By first and last.
  for (size_t first = count; first-- > 0;) {
    best[first][first] = inputs_[first];
    for (size_t last = first + 1; last < count; ++last) {
      for (size_t split = last; split > first; --split) {
        offer(best[first][split - 1], best[split][last], best[first][last]);
      }
    }
  }
  return best[0][count - 1];
}

bool is_in_order(const Part& part) {
  if (!part.left) return true;
  const size_t first = part.right->inputs.find_first();
  return part.left->inputs.find_next(first) == InputSet::npos && is_in_order(*part.left) &&
         is_in_order(*part.right);
}

double Enumerator::cost_with_sort(const Part& whole) const {
  if (costs_.sort.op == nullptr || is_in_order(whole)) return whole.cost;
  const double keys = whole.rows * static_cast<double>(inputs_.size());
  double numbering = 0;
  for (const PartPtr& input : inputs_) numbering += input->rows;
  return whole.cost + numbering + keys +
         own_cost(costs_.sort, std::array{whole.rows}, whole.rows, keys);
}

size_t add_joins(const Part& part, JoinOrder& order) {
  if (!part.left) return part.inputs.find_first();
  const size_t left = add_joins(*part.left, order);
  const size_t right = add_joins(*part.right, order);
  order.joins.push_back({left, right});
  return part.inputs.size() + order.joins.size() - 1;
}

}  // namespace

JoinOrder choose_order(const JoinGraph& graph, const JoinOrder& given, const JoinCosts& costs,
                       bool is_sampled) {
  const std::optional<JoinGraph> misjudged = Misjudgment::of(graph);
  const Enumerator enumerator(misjudged ? *misjudged : graph, costs);
  PartPtr best = enumerator.best();
  if (costs.sort.op != nullptr && num_vertices(graph) <= kMostInputsForExactSearch) {
    const PartPtr in_order = enumerator.best_in_order();
    if (is_sampled ? in_order->cost <= enumerator.cost_with_sort(*best)
                   : in_order->without_equality <= best->without_equality) {
      best = in_order;
    }
  }
  const PartPtr old = enumerator.built(given);
  const bool is_better = is_sampled ? kLeastGain * enumerator.cost_with_sort(*best) < old->cost
                                    : best->without_equality < old->without_equality;
  if (!is_better) return given;
  JoinOrder order;
  add_joins(*best, order);
  return order;
}

std::vector<std::vector<size_t>> inputs_below(const JoinOrder& order) {
  std::vector<std::vector<size_t>> below;
  for (size_t input = 0; input <= order.joins.size(); ++input) below.push_back({input});
  for (const auto& [left, right] : order.joins) {
    std::vector<size_t> both = below[left];
    both.insert(both.end(), below[right].begin(), below[right].end());
    below.push_back(std::move(both));
  }
  return below;
}

bool is_connected(const JoinGraph& graph) {
  std::vector<size_t> component_of(num_vertices(graph));
  return connected_components(graph, component_of.data()) == 1;
}

}  // namespace xqopt::ordering
