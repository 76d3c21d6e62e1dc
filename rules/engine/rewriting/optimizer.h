#pragma once

#include <chrono>
#include <functional>
#include <map>
#include <optional>

#include "algebra/term/stage.h"
#include "rules/engine/rewriting/matcher.h"

namespace xqopt {

class RuleIndex;
namespace cost {
class Statistics;
}
namespace ordering {
struct JoinChoice;
}

struct Firing {
  size_t number = 0;  ///< From 1.
  RulePtr rule;
  std::string phase;
  Term before;  ///< The subterm that matched.
  Term after;
  Plan plan;  ///< The whole plan afterwards.
  Bindings bindings;
};

struct RuleStatistics {
  size_t attempts = 0;
  size_t firings = 0;
  std::chrono::nanoseconds time{0};  ///< Only if RewriteOptions::timed.
};

struct RewriteOptions {
  /// Budgets; passing one is a LimitError. By default they grow with the plan: 20 firings and 20
  /// operators for each of its operators, on top of these.
  static constexpr size_t kBaseFirings = 10'000;
  static constexpr size_t kBasePlanSize = 100'000;
  std::optional<size_t> most_firings;
  std::optional<size_t> largest_plan;

  std::optional<size_t> stop_after;  ///< Ends quietly after this many firings.
  bool timed = false;
  /// Told of each firing as it happens. Setting it costs a rebuild of the plan for each.
  std::function<void(const Firing&)> on_firing;
  /// What is known of the documents, for join ordering and for guards. It is asked only if a rule
  /// has a choice to make. With none, estimates are guesses.
  cost::Statistics* statistics = nullptr;
};

struct Optimization {
  enum class Stop : uint8_t { Fixpoint, AsAsked };

  /// The plan as given, then the plan after each phase that changed it.
  std::vector<Stage> stages;
  Stop stop = Stop::Fixpoint;
  size_t firings = 0;
  std::map<std::string, RuleStatistics> statistics;  ///< Of the rules that were tried.
  /// The join graphs for which an order was chosen.
  std::vector<std::shared_ptr<const ordering::JoinChoice>> joins;

  const Plan& plan() const { return stages.back().plan; }
};

/// Runs the phases in order, round after round, until a round changes nothing, and then the final
/// phases.
class Optimizer {
 public:
  explicit Optimizer(RuleSet rules);

  const RuleSet& rules() const { return rules_; }

  /// Throws an Error for a firing that does not fit where it stands, and a LimitError that names
  /// the rules for a loop. Binders in `plan` must be unique, as a translation leaves them; see
  /// rename_apart().
  Optimization optimize(const Plan& plan, const RewriteOptions& options = {}) const;

 private:
  RuleSet rules_;
  std::vector<std::shared_ptr<const RuleIndex>> indexes_;  // One for each phase.
};

}  // namespace xqopt
