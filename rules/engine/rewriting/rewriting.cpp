#include "rules/engine/rewriting/rewriting.h"

#include <fmt/core.h>
#include "runtime/base/interrupt.h"

namespace xqopt {

Rewriting::Rewriting(const Plan& plan, const Inference& inference, const RewriteOptions& options)
    : plan_(plan),
      options_(options),
      analysis_(inference),
      is_dag_(plan.signature->is_dag()),
      plan_size_(static_cast<int64_t>(is_dag_ ? count_operators(plan.root) : plan.root.size())) {
  constexpr size_t kForEachOperator = 20;
  const size_t allowance = kForEachOperator * static_cast<size_t>(plan_size_);
  stop_after_ = options.stop_after.value_or(SIZE_MAX);
  most_firings_ = options.most_firings.value_or(RewriteOptions::kBaseFirings + allowance);
  largest_plan_ = options.largest_plan.value_or(RewriteOptions::kBasePlanSize + allowance);
  // Whoever raises the budget expects a plan that grows.
  if (largest_plan_ <= RewriteOptions::kBasePlanSize + allowance) {
    growth_.emplace(plan.root, is_dag_, plan_size_);
  }
  names_.reserve(plan.root);
}

void Rewriting::begin_phase(const Phase& phase, const RuleIndex& index) {
  phase_ = &phase;
  index_ = &index;
  state_ = &states_[&phase];
  state_->statistics.resize(phase.rules.size());
}

Term Rewriting::try_rules(const Occurrence& occurrence, const WholePlan& whole_plan) {
  for (const size_t candidate : index_->candidates(occurrence.term())) {
    if (Term after = attempt(candidate, occurrence, whole_plan)) return after;
  }
  return {};
}

Term Rewriting::attempt(size_t number, const Occurrence& occurrence, const WholePlan& whole_plan) {
  using Clock = std::chrono::steady_clock;
  poll_interrupt();
  const RulePtr& rule = phase_->rules[number];
  RuleStatistics& statistics = state_->statistics[number];
  const Clock::time_point start = options_.timed ? Clock::now() : Clock::time_point();
  Bindings bindings;
  Term after = options_.on_firing ? apply_rule(*rule, occurrence, names_, {.bindings = &bindings})
               : index_->is_syntactic(number)
                   ? apply_syntactic_rule(*rule, occurrence.term(), names_)
                   : apply_rule(*rule, occurrence, names_);
  ++statistics.attempts;
  if (options_.timed) statistics.time += Clock::now() - start;
  if (!after) return after;

  check_firing(*rule, occurrence, after);
  ++statistics.firings;
  record(rule, occurrence.term(), after);
  if (options_.on_firing) {
    options_.on_firing({log_.size(), rule, phase_->name, occurrence.term(), after,
                        plan_.with_root(whole_plan(after)), std::move(bindings)});
  }
  return after;
}

void Rewriting::record(const RulePtr& rule, const Term& before, const Term& after) {
  log_.push_back(rule.get());
  inherit_place(after, before);
  if (log_.size() > most_firings_) {
    report_budget(
        fmt::format("rewriting has not ended after {} firings (--max-firings)", most_firings_),
        log_);
  }
  if (!is_dag_) note_plan_size(std::max<int64_t>(plan_size_ + after.size() - before.size(), 0));
  if (growth_ && growth_->is_runaway(before, after)) {
    report_budget("the plan keeps growing (a higher --max-plan-size allows that)", log_);
  }
}

void Rewriting::measure_dag(const Term& root) {
  note_plan_size(count_operators(root));
  if (growth_) growth_->weigh_dag(root);
}

void Rewriting::note_plan_size(size_t operators) {
  plan_size_ = static_cast<int64_t>(operators);
  if (operators > largest_plan_) {
    report_budget(
        fmt::format("the plan has grown past {} operators (--max-plan-size)", largest_plan_), log_);
  }
}

std::map<std::string, RuleStatistics> Rewriting::statistics() const {
  std::map<std::string, RuleStatistics> by_name;
  for (const auto& [phase, state] : states_) {
    for (size_t i = 0; i < phase->rules.size(); ++i) {
      const RuleStatistics& part = state.statistics[i];
      if (part.attempts == 0) continue;
      RuleStatistics& sum = by_name[phase->rules[i]->name];
      sum = {sum.attempts + part.attempts, sum.firings + part.firings, sum.time + part.time};
    }
  }
  return by_name;
}

}  // namespace xqopt
