#pragma once

#include <optional>

#include "rules/engine/ordering/join_graph.h"

namespace xqopt::ordering {

/// While it lives, joins on this thread are ordered as if the estimate of each input's rows, and of
/// each edge's selectivity, were off by a factor of up to 30. A search gets other orders this way:
/// those that would be the best if the estimates are wrong.
class Misjudgment {
 public:
  /// Each seed gives its own errors. An input keeps its error when the joins are ordered again.
  explicit Misjudgment(uint64_t seed);
  Misjudgment(const Misjudgment&) = delete;
  Misjudgment& operator=(const Misjudgment&) = delete;
  ~Misjudgment();

  /// The graph with the errors of the current Misjudgment, if there is one.
  static std::optional<JoinGraph> of(const JoinGraph& graph);

 private:
  double error(const std::string& name) const;

  uint64_t seed_;
  const Misjudgment* outer_;
};

}  // namespace xqopt::ordering
