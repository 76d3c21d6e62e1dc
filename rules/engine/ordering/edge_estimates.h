#pragma once

#include "algebra/facts/occurrence.h"
#include "rules/engine/ordering/enumerator.h"

// What the join graphs of all algebras ask of the cost model.

namespace xqopt::ordering {

/// A larger join keeps the order of the query.
inline constexpr size_t kMostInputs = 300;

/// Estimates for terms that would stand where `place` does.
class GraphEstimates {
 public:
  explicit GraphEstimates(const Occurrence& place) : place_(place) {}

  double rows(const Term& input);
  /// The share of the pairs of `left` and `right` rows that `join` gives.
  double selectivity(const Term& join, double left, double right, bool is_equality);
  /// Whether the rows of all inputs so far came from the documents.
  bool is_sampled() const { return is_sampled_; }

 private:
  const Occurrence& place_;
  bool is_sampled_ = true;
};

/// The operator of `term` with its cost formula.
JoinCosts::Priced priced_like(const Term& term);

/// The edge between two inputs, which is added if there is none.
JoinEdge& edge_between(JoinGraph& graph, size_t one, size_t other);

}  // namespace xqopt::ordering
