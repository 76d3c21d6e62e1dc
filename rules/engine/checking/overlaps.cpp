#include "rules/engine/checking/overlaps.h"

#include <fmt/core.h>

#include <algorithm>

#include "algebra/registry.h"
#include "rules/engine/checking/firings.h"
#include "rules/engine/checking/plan_shrinking.h"
#include "rules/engine/checking/refutation.h"

namespace xqopt::check {
namespace {

class OverlapSearch {
 public:
  OverlapSearch(const RulePtr& rule, const RuleSet& rules, std::vector<Instance> instances)
      : rule_(rule),
        rules_(rules),
        analysis_(inference_of(rules.signature->name)),
        optimizer_(rules),
        own_(*rule, rules.signature, analysis_) {
    std::ranges::stable_sort(instances, {}, [](const Instance& one) { return one.root.size(); });
    for (Instance& instance : instances) {
      const std::optional<Step> step = own_.fire(instance);
      if (!step || step->fault) continue;
      instance.target = step->before;
      instances_.push_back(std::move(instance));
    }
  }

  std::vector<RuleWarning> run() {
    std::vector<RuleWarning> found;
    if (const RulePtr earlier = find_shadow()) {
      return {
          {RuleWarning::Kind::Shadowed, rule_->name,
           warning(fmt::format("rule {} is shadowed: {} ({}) comes first and "
                               "fires on all {} instances tried, such as",
                               rule_->name, earlier->name, earlier->origin(), instances_.size())) +
               labelled("  ", instances_.front().target)}};
    }
    for (const RulePtr& other : rules_.rules) {
      const bool competes = other != rule_ && is_of_interest(*other) &&
                            other->priority == rule_->priority &&
                            std::ranges::any_of(rules_.phases, [&](const Phase& phase) {
                              return std::ranges::count(phase.rules, rule_) > 0 &&
                                     std::ranges::count(phase.rules, other) > 0;
                            });
      if (competes) add_conflict(other, found);
    }
    return found;
  }

 private:
  /// An overlap of two shipped rules is left out while a user's rules are loaded, or the many of
  /// them would bury those that the user can mend.
  bool is_of_interest(const Rule& other) const {
    return !rule_->is_shipped() || !other.is_shipped() ||
           std::ranges::all_of(rules_.rules, &Rule::is_shipped);
  }

  std::string warning(const std::string& message) const {
    return fmt::format("{}: warning: {}\n", rule_->origin(), message);
  }

  static std::optional<Step> step_at(const Trigger& trigger, const Instance& instance) {
    std::optional<Step> step = trigger.fire(instance);
    return step && !step->fault && step->before == instance.target ? step : std::nullopt;
  }

  /// The instances on which `other` fires at the same place.
  std::vector<const Instance*> shared_with(const Rule& other, const Trigger& trigger,
                                           size_t most) const {
    const LeftSide left(other, *rules_.signature);
    std::vector<const Instance*> shared;
    for (const Instance& instance : instances_) {
      if (shared.size() < most && left.matches(instance.target) && step_at(trigger, instance)) {
        shared.push_back(&instance);
      }
    }
    return shared;
  }

  RulePtr find_shadow() {
    RulePtr shadow;
    for (const Phase& phase : rules_.phases) {
      const auto own = std::ranges::find(phase.rules, rule_);
      if (own == phase.rules.end() || instances_.empty()) continue;
      const auto earlier = std::find_if(phase.rules.begin(), own, [&](const RulePtr& other) {
        const Trigger trigger(*other, rules_.signature, analysis_);
        const LeftSide left(*other, *rules_.signature);
        return std::ranges::all_of(instances_, [&](const Instance& instance) {
          return left.matches(instance.target) && step_at(trigger, instance);
        });
      });
      if (earlier == own) return nullptr;
      shadow = *earlier;
    }
    return shadow;
  }

  /// The final plans after each of the two firings, if they differ.
  std::optional<std::pair<Term, Term>> outcomes(const Instance& instance,
                                                const Trigger& other) const {
    const std::optional<Step> first = step_at(own_, instance);
    const std::optional<Step> second = step_at(other, instance);
    if (!first || !second) return std::nullopt;
    try {
      const Term one = optimizer_.optimize({rules_.signature, first->root}).plan().root;
      const Term two = optimizer_.optimize({rules_.signature, second->root}).plan().root;
      if (canonical_form(one) != canonical_form(two)) return std::pair(one, two);
    } catch (const Error&) {
      return std::nullopt;  // Rules that loop or misfit are reported as that.
    }
    return std::nullopt;
  }

  void add_conflict(const RulePtr& other, std::vector<RuleWarning>& found) {
    constexpr size_t kMostTries = 6;
    const Trigger trigger(*other, rules_.signature, analysis_);
    for (const Instance* start : shared_with(*other, trigger, kMostTries)) {
      if (!outcomes(*start, trigger)) continue;
      Instance instance = *start;
      shrink_plan(instance.root, *rules_.signature, [&](const Term& root) {
        return own_.any(root, [&](const Instance& smaller, const Step& step) {
          const bool conflicts = outcomes({smaller.root, step.before}, trigger).has_value();
          if (conflicts) instance = {smaller.root, step.before};
          return conflicts;
        });
      });
      const auto [one, two] = *outcomes(instance, trigger);
      const auto [low, high] = std::minmax(rule_->name, other->name);
      found.push_back(
          {RuleWarning::Kind::Overlap, low + " " + high,
           warning(fmt::format("rules {} and {} overlap, and their order decides the plan",
                               rule_->name, other->name)) +
               labelled("  ", instance.root) +
               fmt::format("  ends, with {} first, as\n", rule_->name) + labelled("    ", one) +
               fmt::format("  and with {} first, as\n", other->name) + labelled("    ", two)});
      return;
    }
  }

  RulePtr rule_;
  const RuleSet& rules_;
  Analysis analysis_;
  Optimizer optimizer_;
  Trigger own_;
  std::vector<Instance> instances_;
};

}  // namespace

std::vector<RuleWarning> find_overlaps(const RulePtr& rule, const RuleSet& rules,
                                       const std::vector<Instance>& instances) {
  return OverlapSearch(rule, rules, instances).run();
}

}  // namespace xqopt::check
