#include "rules/engine/checking/firings.h"

#include <algorithm>

namespace xqopt::check {
namespace {

bool visit_target(const Occurrence& occurrence, const Term& target,
                  const std::function<void(const Occurrence&)>& visit) {
  const Term& term = occurrence.term();
  if (term == target) {
    visit(occurrence);
    return true;
  }
  for (size_t i = 0; i < term.children().size(); ++i) {
    const bool may_hold = term[i].id() >= target.id() && term[i].size() >= target.size() &&
                          !names_variables(parameter_of(term, i));
    if (may_hold && visit_target(Occurrence(occurrence, i), target, visit)) return true;
  }
  return false;
}

}  // namespace

Trigger::Trigger(Rule rule, const std::shared_ptr<const Signature>& signature, Analysis& analysis)
    : rule_(std::make_shared<const Rule>(std::move(rule))),
      signature_(signature),
      analysis_(analysis),
      left_(*rule_, *signature) {
  if (!signature->is_dag()) return;
  for (const bool top_down : {false, true}) {
    walks_.emplace_back(RuleSet{signature, {rule_}, {Phase{"check", "", true, top_down, {rule_}}}});
  }
}

std::optional<Step> Trigger::fire_in_dag(const Term& root) const {
  std::optional<Step> step;
  RewriteOptions options;
  options.stop_after = 1;
  options.on_firing = [&](const Firing& firing) {
    step = {firing.before, firing.after, firing.plan.root};
  };
  walks_[root.size() % walks_.size()].optimize({signature_, root}, options);
  return step;
}

std::optional<Step> Trigger::fire(const Instance& instance, Miss* miss) const {
  std::optional<Step> step;
  try {
    if (!walks_.empty()) return fire_in_dag(instance.root);
    visit_target(Occurrence(analysis_, instance.root), instance.target,
                 [&](const Occurrence& occurrence) {
                   NameSupply names;
                   names.reserve(instance.root);
                   const Term after = apply_rule(*rule_, occurrence, names, {.miss = miss});
                   if (!after) return;
                   check_firing(*rule_, occurrence, after);
                   step = {occurrence.term(), after, replace_at(occurrence, after)};
                 });
  } catch (const LimitError&) {
    return std::nullopt;
  } catch (const Error& error) {
    step = Step{.fault = error};
  }
  return step;
}

bool Trigger::any(const Term& root,
                  const std::function<bool(const Instance&, const Step&)>& test) const {
  std::vector<Term> targets;
  for_each_subterm(root, [&](const Term& term) {
    if (left_.matches(term) && (walks_.empty() || targets.empty())) targets.push_back(term);
  });
  return std::ranges::any_of(targets, [&](const Term& target) {
    const std::optional<Step> step = fire({root, target});
    return step && test({root, target}, *step);
  });
}

}  // namespace xqopt::check
