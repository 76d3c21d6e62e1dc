#include "rules/engine/checking/termination.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "rules/engine/checking/plan_shrinking.h"
#include "rules/engine/checking/refutation.h"
#include "runtime/base/error.h"

namespace xqopt::check {
namespace {

/// A rewriting that was cut off.
struct Endless {
  bool grows = false;
  std::set<std::string> rules;  ///< Those that were still firing at the end.
  std::vector<Term> plans;      ///< After each firing.
};

/// What the rules do to `root`, if they are still at it after many more firings than a plan of that
/// size needs, and `rule` is among them.
std::optional<Endless> rewrite_endlessly(const Optimizer& optimizer, const Rule& rule,
                                         const Term& root) {
  const size_t operators = count_operators(root);
  Endless endless;
  std::vector<std::string> fired;
  RewriteOptions options;
  options.stop_after = 40 + operators * (optimizer.rules().rules.size() == 1 ? 6 : 20);
  options.on_firing = [&](const Firing& firing) {
    fired.push_back(firing.rule->name);
    endless.plans.push_back(firing.plan.root);
    // A plan that doubles with each firing would not let the count of firings run out.
    if (!optimizer.rules().signature->is_dag() && firing.plan.root.size() > 200 * root.size()) {
      throw LimitError("the plan keeps growing");
    }
  };
  try {
    const Plan plan{optimizer.rules().signature, root};
    if (optimizer.optimize(plan, options).stop == Optimization::Stop::Fixpoint) return std::nullopt;
  } catch (const LimitError&) {
    if (fired.empty()) return std::nullopt;
  } catch (const Error&) {
    return std::nullopt;  // A firing that does not fit its place refutes its rule.
  }
  // The engine ends a short loop after one turn, so all of a short log counts.
  const size_t settled = fired.size() < 8 ? 0 : fired.size() / 2;
  endless.rules.insert(fired.begin() + static_cast<long>(settled), fired.end());
  if (!endless.rules.contains(rule.name)) return std::nullopt;
  uint32_t largest = root.size();
  for (size_t i = 0; i < fired.size() / 2; ++i) {
    largest = std::max(largest, endless.plans[i].size());
  }
  endless.grows = fired.size() > 3 && endless.plans.back().size() > largest;
  return endless;
}

RuleWarning warn_of_endless(const Rule& rule, const Term& root, Endless endless) {
  std::vector<std::string> names(endless.rules.begin(), endless.rules.end());
  std::string text = fmt::format("{}: warning: rule {} {}", rule.origin(), rule.name,
                                 endless.grows ? "keeps growing the plan" : "loops");
  endless.rules.erase(rule.name);
  text += endless.rules.empty() ? " on its own"
                                : fmt::format(" together with {}", fmt::join(endless.rules, ", "));
  text += "; a `prefer` guard can stop it\n" + labelled("  ", root);
  for (size_t i = 0; i < 2 && i < endless.plans.size(); ++i) {
    text += labelled(i == 0 ? "  becomes " : "  then    ", endless.plans[i]);
  }
  return {endless.grows ? RuleWarning::Kind::Grows : RuleWarning::Kind::Loops,
          fmt::format("endless {}", fmt::join(names, " ")), text};
}

/// The smallest instances, and others spread evenly over those that are small enough to be quick.
std::vector<Term> starting_plans(const std::vector<Instance>& instances, size_t count) {
  constexpr uint32_t kLargest = 60;
  std::vector<Term> all;
  for (const Instance& instance : instances) all.push_back(instance.root);
  std::ranges::stable_sort(all, {}, &Term::size);
  while (all.size() > count && all.back().size() > kLargest) all.pop_back();
  if (all.size() <= count) return all;
  std::vector<Term> chosen(all.begin(), all.begin() + static_cast<long>(count / 4));
  for (size_t i = chosen.size(); i < count; ++i) chosen.push_back(all[i * all.size() / count]);
  return chosen;
}

std::optional<RuleWarning> try_rule_set(const Rule& rule, const RuleSet& rules,
                                        const std::vector<Term>& plans) {
  const Optimizer optimizer(rules);
  for (const Term& start : plans) {
    if (!rewrite_endlessly(optimizer, rule, start)) continue;
    int tries = 40;  // Each success costs a whole budget of firings.
    const Term root = shrink_plan(start, *rules.signature, [&](const Term& smaller) {
      return --tries > 0 && rewrite_endlessly(optimizer, rule, smaller);
    });
    return warn_of_endless(rule, root, *rewrite_endlessly(optimizer, rule, root));
  }
  return std::nullopt;
}

}  // namespace

std::optional<RuleWarning> find_endless_rewriting(const RulePtr& rule, const RuleSet& rules,
                                                  const std::vector<Instance>& instances) {
  const auto phase = std::ranges::find_if(rules.phases, [&](const Phase& one) {
    return one.to_fixpoint && !one.searches && std::ranges::count(one.rules, rule) > 0;
  });
  if (phase == rules.phases.end()) return std::nullopt;
  RuleSet alone{rules.signature, {rule}, {*phase}};
  alone.phases[0].rules = {rule};
  std::optional<RuleWarning> warning = try_rule_set(*rule, alone, starting_plans(instances, 120));
  if (warning || rules.rules.size() == 1) return warning;
  return try_rule_set(*rule, rules, starting_plans(instances, 24));
}

}  // namespace xqopt::check
