#pragma once

// The plans that the rules can reach, by cost.

#include "xqopt/optimize.h"

#pragma GCC visibility push(default)
namespace xqopt::api {

/// Costs are estimated for the document and the variables of `context`.
struct ExploreOptions : OptimizeOptions {
  size_t max_plans = 200;
  std::optional<size_t> max_moves;  ///< Firings of `search` rules on the way to one plan.
  double time_limit = 10;           ///< In seconds, for the search and for each measured run.
  /// Also starts from the fixpoints that lack one rule. That happens in any case if no rule of a
  /// `search` phase applies.
  bool leave_out = false;
  size_t measure = 0;  ///< Runs so many of the cheapest plans, and then the fixpoint's too.
};

struct ExploredPlan {
  size_t rank = 0;  ///< From 1, the cheapest.
  double cost = 0;
  /// The rules of the moves from the fixpoint's plan, which has none. A first entry "without RULE",
  /// "no rules" or "other join order" stands for another start.
  std::vector<std::string> derivation;
  Plan plan;
  std::optional<StageRun> run;
  /// With the result of the fixpoint's plan. Unknown unless both runs have ended.
  std::optional<bool> agrees;
};

class Exploration {
 public:
  struct State;
  explicit Exploration(std::shared_ptr<const State> state) : state_(std::move(state)) {}

  std::vector<ExploredPlan> plans() const;  ///< The cheapest first.
  /// The whole way from the translated plan to one of them, to trace, verify, draw or run.
  Optimization optimization(size_t rank = 1) const;

  /// "exhausted", or the budget that ended it: "max-plans", "time-limit", "max-moves" or
  /// "max-plan-size".
  std::string stop() const;
  /// Both results, for each measured plan that differs from the fixpoint's.
  std::string differences() const;

  /// The `top` cheapest plans and the fixpoint's, and why the search stopped.
  std::string table(size_t top = 10) const;
  /// All plans, as "json" or "csv".
  std::string emit(const std::string& format) const;
  /// The search space as the bytes of a "dot", "svg", "png" or "pdf" file.
  std::string render(const std::string& format = "svg") const;
  /// Estimated cost against measured time, as SVG. Empty if nothing was measured.
  std::string plot() const;
  std::string page() const;

 private:
  std::shared_ptr<const State> state_;
};

}  // namespace xqopt::api
#pragma GCC visibility pop
