#pragma once

#include <boost/graph/adjacency_list.hpp>

#include "rules/engine/checking/descent.h"

namespace xqopt::check {

/// Which rules can feed which: one feeds another if its firing can make, or complete, a match of
/// the other's left side. That is read from the patterns. So guards may keep a feed from ever
/// happening, and a firing that only makes another rule's guard true is no feed.
class RuleGraph {
 public:
  struct Feed {
    size_t from = 0;  ///< Both are places in rules().
    size_t to = 0;
    /// The feeder's text shows the operator that the other looks for. Otherwise it only puts a term
    /// in a new place, as `DocOrder(?e) => ?e` does, and that term may be anything.
    bool is_direct = false;
  };
  using Cycle = std::vector<size_t>;

  /// Of the rules that are in a phase.
  explicit RuleGraph(const RuleSet& rules);

  const std::vector<RulePtr>& rules() const { return rules_; }
  std::vector<Feed> feeds() const;

  /// For each of `chosen` that an earlier cycle does not have, a shortest cycle through it that may
  /// not end: its rules run to a fixpoint, and no Measure shows that one of them stops firing.
  std::vector<Cycle> open_cycles(const std::vector<RulePtr>& chosen) const;

 private:
  using Graph = boost::adjacency_list<boost::vecS, boost::vecS, boost::bidirectionalS,
                                      boost::no_property, Feed>;
  class CycleSearch;

  std::vector<RulePtr> rules_;
  std::vector<std::vector<OutlinedStep>> steps_;  // For each rule.
  std::vector<bool> runs_to_fixpoint_;            // For each rule.
  Graph graph_;
};

}  // namespace xqopt::check
