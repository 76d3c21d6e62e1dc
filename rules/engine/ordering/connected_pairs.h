#pragma once

#include <cstdint>
#include <functional>

#include "rules/engine/ordering/join_graph.h"

namespace xqopt::ordering {

/// The ways to join two parts of a graph without a product: DPccp, from G. Moerkotte and
/// T. Neumann, "Analysis of Two Existing and One New Dynamic Programming Algorithm for the
/// Generation of Optimal Bushy Join Trees without Cross Products".
class ConnectedPairs {
 public:
  /// Bit `i` stands for `vertex(i)`.
  using Set = uint32_t;

  /// For the vertices that can be reached from `start`, of which there may be 31.
  ConnectedPairs(const JoinGraph& graph, size_t start);

  size_t vertex(size_t bit) const { return vertices_[bit]; }
  /// Visits each pair of disjoint connected sets with an edge between them once, and only after all
  /// pairs that make up either set.
  void for_each(const std::function<void(Set, Set)>& visit) const;

 private:
  Set neighbours(Set set) const;
  /// Visits each connected set that grows out of `set` by vertices that are not `excluded`.
  void grow(Set set, Set excluded, const std::function<void(Set)>& visit) const;

  std::vector<size_t> vertices_;  // Breadth first, as the algorithm needs.
  std::vector<Set> neighbours_;
};

}  // namespace xqopt::ordering
