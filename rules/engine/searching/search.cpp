#include "rules/engine/searching/search.h"

#include <algorithm>
#include <cmath>
#include <queue>
#include <set>

#include "rules/engine/ordering/misjudgment.h"
#include "rules/engine/rewriting/planning.h"
#include "rules/engine/searching/moves.h"

namespace xqopt::search {
namespace {

constexpr uint64_t kMisjudgments = 24;

size_t operators_in(const Plan& plan) {
  return plan.signature->is_dag() ? count_operators(plan.root) : plan.root.size();
}

/// Without its last bits, which depend on the order of a sum. Plans of equal cost then stay in the
/// order in which they were found.
double rounded(double cost) {
  if (std::isnan(cost)) return HUGE_VAL;
  int exponent = 0;
  const double digits = std::round(std::ldexp(std::frexp(cost, &exponent), 36));
  return std::ldexp(digits, exponent - 36);
}

class Search {
 public:
  Search(const Plan& plan, const RuleSet& rules, const Options& options)
      : options_(options),
        optimizer_(rules),
        moves_(rules),
        model_(*options.rewriting.statistics, rules.costs),
        planning_(model_, *rules.signature),
        space_{{rules.signature, plan.root, plan.places}} {}

  Space run() && {
    add(rewritten(optimizer_, space_.given));
    start_ = std::chrono::steady_clock::now();
    largest_ =
        options_.rewriting.largest_plan.value_or(10 * operators_in(space_.plans[0].plan) + 100);
    go_on();
    if (has_ordered_joins_) try_other_join_orders();
    if (options_.leaves_out_rules || !space_.has_moves) leave_out_rules();
    while (!open_.empty() && has_budget()) go_on();
    return std::move(space_);
  }

 private:
  using Entry = std::pair<double, size_t>;  // A cost and a plan.

  bool has_budget() {
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start_;
    if (space_.stop != Space::Stop::Plans && taken.count() > options_.seconds) {
      space_.stop = Space::Stop::Time;
    }
    return space_.stop != Space::Stop::Plans && space_.stop != Space::Stop::Time;
  }

  Reached rewritten(const Optimizer& optimizer, const Plan& plan) {
    Reached reached;
    RewriteOptions rewriting = options_.rewriting;
    rewriting.on_firing = [&](const Firing& firing) { reached.firings.push_back(firing); };
    const Optimization done = optimizer.optimize(plan, rewriting);
    reached.plan = done.plan();
    if (space_.plans.empty()) has_ordered_joins_ = !done.joins.empty();
    return reached;
  }

  /// Rules that were written for the fixpoint's own way may loop on another.
  std::optional<Reached> rewritten_unless_endless(const Optimizer& optimizer, const Plan& plan) {
    try {
      return rewritten(optimizer, plan);
    } catch (const LimitError&) {
      return std::nullopt;
    }
  }

  std::optional<size_t> number_of(const Plan& plan) const {
    const auto known = numbers_.find(canonical_form(plan.root));
    return known == numbers_.end() ? std::nullopt : std::optional(known->second);
  }

  double cost_of(const Plan& plan) {
    const auto [entry, is_new] = costs_.emplace(canonical_form(plan.root), 0);
    if (is_new) entry->second = rounded(model_.cost(plan));
    return entry->second;
  }

  /// The plan must be new.
  void add(Reached reached) {
    if (!space_.plans.empty() && space_.plans.size() >= options_.most_plans) {
      space_.stop = Space::Stop::Plans;
      return;
    }
    reached.cost = cost_of(reached.plan);
    numbers_.emplace(canonical_form(reached.plan.root), space_.plans.size());
    open_.emplace(reached.cost, space_.plans.size());
    space_.plans.push_back(std::move(reached));
    if (options_.progress) options_.progress(space_.plans.size());
  }

  /// Makes all moves from the cheapest open plan.
  void go_on() {
    const size_t from = open_.top().second;
    open_.pop();
    const Plan plan = space_.plans[from].plan;
    moves_.for_each(plan, [&](const Firing& move) {
      space_.has_moves = true;
      make(from, move);
      return has_budget();
    });
  }

  void make(size_t from, const Firing& move) {
    if (operators_in(move.plan) > largest_) {
      space_.stop = Space::Stop::PlanSize;
      return;
    }
    Reached reached{move.plan, 0, from, space_.plans[from].moves + 1, move.rule->name, {move}};
    std::optional<size_t> known = number_of(move.plan);
    if (const auto clean = known ? std::nullopt : rewritten_unless_endless(optimizer_, move.plan)) {
      const std::optional<size_t> same = number_of(clean->plan);
      const bool is_undone = same && std::ranges::count(space_.path(from), *same) > 0;
      if (!is_undone && cost_of(clean->plan) <= cost_of(move.plan)) {
        known = same;
        reached.plan = clean->plan;
        std::ranges::copy(clean->firings, std::back_inserter(reached.firings));
      }
    }
    if (known) {
      if (*known != from && linked_.emplace(from, *known).second) {
        space_.links.push_back({from, *known, move.rule});
      }
    } else if (reached.moves > options_.most_moves) {
      space_.stop = Space::Stop::Moves;
    } else {
      linked_.emplace(from, space_.plans.size());
      add(std::move(reached));
    }
  }

  /// Adds a plan that no move leads to, if it is new.
  void add_start(std::optional<Reached> reached, const std::string& step) {
    if (!reached || number_of(reached->plan)) return;
    reached->step = step;
    add(std::move(*reached));
  }

  void try_other_join_orders() {
    for (uint64_t seed = 0; seed < kMisjudgments && has_budget(); ++seed) {
      const ordering::Misjudgment errors(seed);
      add_start(rewritten_unless_endless(optimizer_, space_.given), "other join order");
    }
  }

  void leave_out_rules() {
    std::vector<RulePtr> fired;
    for (const Firing& firing : space_.plans[0].firings) {
      if (std::ranges::count(fired, firing.rule) == 0) fired.push_back(firing.rule);
    }
    for (const RulePtr& rule : fired) {
      if (!has_budget()) return;
      RuleSet others = optimizer_.rules();
      for (Phase& phase : others.phases) std::erase(phase.rules, rule);
      add_start(rewritten_unless_endless(Optimizer(others), space_.given), "without " + rule->name);
    }
    if (has_budget()) add_start(Reached{space_.given}, "no rules");
  }

  const Options& options_;
  const Optimizer optimizer_;
  Moves moves_;
  cost::CostModel model_;
  Planning planning_;  // For the guards of moves.
  Space space_;
  std::unordered_map<Term, size_t> numbers_;  // Of plans, by their canonical forms.
  std::unordered_map<Term, double> costs_;    // Likewise.
  std::set<std::pair<size_t, size_t>> linked_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open_;
  std::chrono::steady_clock::time_point start_;
  size_t largest_ = 0;
  bool has_ordered_joins_ = false;  // On the way to the fixpoint.
};

}  // namespace

std::vector<size_t> Space::path(size_t plan) const {
  std::vector<size_t> way = {plan};
  while (plans[way.back()].parent) way.push_back(*plans[way.back()].parent);
  std::ranges::reverse(way);
  return way;
}

std::vector<Firing> Space::derivation(size_t plan) const {
  std::vector<Firing> all;
  for (const size_t step : path(plan)) {
    for (const Firing& firing : plans[step].firings) {
      all.push_back(firing);
      all.back().number = all.size();
    }
  }
  return all;
}

Space explore(const Plan& plan, const RuleSet& rules, const Options& options) {
  return Search(plan, rules, options).run();
}

Optimization as_optimization(const Plan& given, const std::vector<Firing>& firings) {
  Optimization result{.stages = {{"translated", given}}, .firings = firings.size()};
  for (const Firing& firing : firings) {
    if (result.stages.size() == 1 || result.stages.back().title != firing.phase) {
      result.stages.push_back({firing.phase});
    }
    Stage& stage = result.stages.back();
    stage.plan = firing.plan;
    const std::string& name = firing.rule->name;
    const auto counted = std::ranges::find(stage.rules, name, &std::pair<std::string, int>::first);
    ++(counted != stage.rules.end() ? *counted : stage.rules.emplace_back(name, 0)).second;
    ++result.statistics[name].attempts;
    ++result.statistics[name].firings;
  }
  return result;
}

}  // namespace xqopt::search
