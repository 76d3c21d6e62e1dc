#pragma once

#include "rules/engine/rewriting/optimizer.h"

// A best-first search for a cheaper plan than the fixpoint's.
//
// It starts from the fixpoint's plan, so its best plan is never worse by the cost model. It takes
// the cheapest plan that it has not yet gone on from, and makes each move that a `search` phase
// offers there. Plans that differ only in the names of their variables are one, so rules that undo
// each other do no harm.
//
// After a move, the other phases clean up. Say that a move puts a grouping below a join, and leaves
// a column that nobody reads. Its true worth shows only once that column is gone. But the clean-up
// is dropped if it makes the plan dearer, or leads back to where the move came from, as it does
// after a move that pulls a selection up.

namespace xqopt::search {

struct Options {
  size_t most_plans = 0;
  size_t most_moves = SIZE_MAX;  ///< On the way to one plan.
  double seconds = 0;
  /// Also starts from the fixpoints that lack one of the rules that fired, and from the plan as
  /// given. That happens in any case if no move applies to the fixpoint's plan.
  bool leaves_out_rules = false;
  /// Its `largest_plan` also bounds the plans of the search; by default that is ten times the
  /// fixpoint's, plus 100 operators.
  RewriteOptions rewriting;
  std::function<void(size_t plans)> progress;
};

struct Reached {
  Plan plan;
  double cost = 0;
  /// The plan from which a move led here. Without one, `firings` start at the plan as given.
  std::optional<size_t> parent;
  size_t moves = 0;
  /// The rule of that move; or "other join order", "without RULE" or "no rules"; or nothing for the
  /// fixpoint's plan.
  std::string step;
  std::vector<Firing> firings;  ///< The move and its clean-up.
};

struct Space {
  /// `Exhausted` means that no move leads to a plan that is not listed.
  enum class Stop : uint8_t { Exhausted, Plans, Time, Moves, PlanSize };
  /// A move to a plan that had been reached in another way.
  struct Link {
    size_t from = 0;
    size_t to = 0;
    RulePtr rule;
  };

  Plan given;
  std::vector<Reached> plans;  ///< As they were found. The first is the fixpoint's.
  std::vector<Link> links;
  Stop stop = Stop::Exhausted;
  bool has_moves = false;  ///< Some rule of a `search` phase applied.

  /// The plans that lead to one, from the first to itself.
  std::vector<size_t> path(size_t plan) const;
  /// All firings from the plan as given, numbered.
  std::vector<Firing> derivation(size_t plan) const;
};

/// `statistics` of `options.rewriting` must be set.
Space explore(const Plan& plan, const RuleSet& rules, const Options& options);

/// What the Optimizer would have reported, had it made these firings: a stage for each run of one
/// phase.
Optimization as_optimization(const Plan& given, const std::vector<Firing>& firings);

}  // namespace xqopt::search
