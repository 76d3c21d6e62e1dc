#include "rules/engine/ordering/edge_estimates.h"

#include <algorithm>

#include "algebra/guide/flow.h"
#include "rules/engine/rewriting/planning.h"

namespace xqopt::ordering {

double GraphEstimates::rows(const Term& input) {
  const Planning& planning = Planning::current();
  const Occurrence occurrence = place_.holding(input);
  cost::Statistics& statistics = planning.model.statistics();
  const std::optional<double> sampled = statistics.sampled_rows(planning.signature, occurrence);
  is_sampled_ = is_sampled_ && sampled;
  // With no rows every order would look free, and the documents of a later run may have some.
  return std::max(1.0, sampled ? *sampled : statistics.rows(planning.signature, occurrence));
}

double GraphEstimates::selectivity(const Term& join, double left, double right, bool is_equality) {
  // Of a key with n values, two such samples have about 2000000 / n pairs in common.
  constexpr size_t kSampleRows = 1500;
  constexpr size_t kSampleRowsOfLoop = 50;
  const Planning& planning = Planning::current();
  const std::optional<double> rows = planning.model.statistics().sampled_rows(
      planning.signature, place_.holding(join), is_equality ? kSampleRows : kSampleRowsOfLoop);
  if (!rows) return is_equality ? 1 / std::max(left, right) : guided::kSelectivity;
  return std::min(1.0, std::max(*rows, 0.5) / (left * right));
}

JoinCosts::Priced priced_like(const Term& term) {
  return {&term.op(), &Planning::current().model.formula(term.op())};
}

JoinEdge& edge_between(JoinGraph& graph, size_t one, size_t other) {
  const auto [known, exists] = edge(one, other, graph);
  return graph[exists ? known : add_edge(one, other, graph).first];
}

}  // namespace xqopt::ordering
