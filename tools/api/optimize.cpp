// Rewriting, and what it tells of rules and firings.

#include <fmt/core.h>

#include <algorithm>

#include "rules/engine/rewriting/explain.h"
#include "tools/api/optimization.h"
#include "tools/api/parts/early_inputs.h"
#include "tools/api/parts/execution.h"
#include "tools/api/parts/guides.h"
#include "tools/api/parts/listening.h"

namespace xqopt::api {
namespace {

RewriteOptions rewrite_options(const OptimizeOptions& options, const parts::Translated& input) {
  return {.most_firings = options.max_firings,
          .largest_plan = options.max_plan_size,
          .stop_after = options.stop_after,
          .timed = options.time_rules,
          .statistics = &input.early->statistics()};
}

Firing public_firing(const Optimization::State& state, const xqopt::Firing& firing) {
  Bench& bench = *state.bench;
  return {firing.number,
          firing.rule->name,
          firing.rule->origin(),
          firing.phase,
          bench.publish(firing.before, firing.plan),
          bench.publish(firing.after, firing.plan),
          bench.publish(firing.plan, state.input.source),
          describe_firing(firing)};
}

}  // namespace

Optimization::State::State(Bench& owner, parts::Translated translated, const OptimizeOptions& given)
    : bench(&owner), input(std::move(translated)), options(given) {
  options.on_firing = nullptr;  // It need not outlast this call.
  if (!input.early) {
    input.early = std::make_shared<parts::EarlyInputs>(input.plan, input.source, given.context);
  }
  RewriteOptions rewriting = rewrite_options(given, input);
  if (given.keep_firings) firings_.emplace();
  if (given.keep_firings || given.on_firing) {
    rewriting.on_firing = [&](const xqopt::Firing& firing) {
      if (given.on_firing) given.on_firing(public_firing(*this, firing));
      if (firings_) firings_->push_back(firing);
    };
  }
  const Optimizer optimizer(input.rules);
  const double loaded_before = input.early->load_milliseconds();
  parts::Stopwatch stopwatch;
  optimization = optimizer.optimize(input.plan, rewriting);
  stopwatch.lap("rewrite", loaded_before - input.early->load_milliseconds());
}

const std::vector<xqopt::Firing>& Optimization::State::firings() const {
  if (!firings_) {
    std::vector<xqopt::Firing> all;
    RewriteOptions rewriting = rewrite_options(options, input);
    rewriting.on_firing = [&](const xqopt::Firing& firing) { all.push_back(firing); };
    Optimizer(input.rules).optimize(input.plan, rewriting);
    firings_ = std::move(all);
  }
  return *firings_;
}

std::vector<xqopt::Stage> Optimization::State::steps() const {
  std::vector<xqopt::Stage> all = parts::translation_steps(input, options);
  xqopt::Stage translated = optimization.stages.front();
  if (!all.empty()) {  // The last step of the translation gives the translated plan.
    translated.rules = all.back().rules;
    all.pop_back();
  }
  all.push_back(std::move(translated));
  for (const xqopt::Firing& firing : firings()) {
    all.push_back({fmt::format("{}, step {}", firing.phase, firing.number),
                   firing.plan,
                   {{firing.rule->name, 1}}});
  }
  return all;
}

Optimization Workbench::optimize(const Input& input, const OptimizeOptions& options) const {
  return bench_->call([&] {
    const SourcePtr source = parts::source_of(input, options.strict);
    parts::Translated translated = parts::translate_input(source, parts::RuleChoice(options));
    translated.plan = parts::with_chosen_guides(translated.plan, *source, options);
    return Optimization(bench_->keep(Optimization::State(*bench_, std::move(translated), options)));
  });
}

size_t Optimization::firing_count() const { return state_->optimization.firings; }

bool Optimization::reached_fixpoint() const {
  return state_->optimization.stop == xqopt::Optimization::Stop::Fixpoint;
}

Plan Optimization::plan() const {
  Bench& bench = *state_->bench;
  return bench.call(
      [&] { return bench.publish(state_->optimization.plan(), state_->input.source); });
}

std::vector<Stage> Optimization::stages() const {
  Bench& bench = *state_->bench;
  return bench.call([&] { return bench.publish(state_->stages(false), state_->input.source); });
}

std::vector<Stage> Optimization::steps() const {
  Bench& bench = *state_->bench;
  return bench.call([&] { return bench.publish(state_->steps(), state_->input.source); });
}

std::vector<Firing> Optimization::firings() const {
  return state_->bench->call([&] {
    std::vector<Firing> all;
    for (const xqopt::Firing& firing : state_->firings()) {
      all.push_back(public_firing(*state_, firing));
    }
    return all;
  });
}

std::vector<RuleStatistics> Optimization::statistics() const {
  std::vector<RuleStatistics> rows;
  for (const RulePtr& rule : state_->input.rules.rules) {
    RuleStatistics& row = rows.emplace_back(RuleStatistics{rule->name});
    const auto tried = state_->optimization.statistics.find(rule->name);
    if (tried == state_->optimization.statistics.end()) continue;
    row.attempts = tried->second.attempts;
    row.firings = tried->second.firings;
    row.milliseconds = std::chrono::duration<double, std::milli>(tried->second.time).count();
  }
  std::ranges::stable_sort(rows, std::greater(), [](const RuleStatistics& row) {
    return std::pair(row.firings, row.attempts);
  });
  return rows;
}

std::string Optimization::statistics_text() const {
  const std::vector<RuleStatistics> rows = statistics();
  size_t width = 4;
  for (const RuleStatistics& row : rows) width = std::max(width, row.rule.size());
  std::string text = fmt::format("{:<{}}  attempts  firings   time/ms\n", "rule", width);
  for (const RuleStatistics& row : rows) {
    text += fmt::format("{:<{}}  {:>8}  {:>7}  {:>8.3f}\n", row.rule, width, row.attempts,
                        row.firings, row.milliseconds);
  }
  return text + state_->bench->call([&] {
    const xqopt::Term& root = state_->optimization.plan().root;
    return fmt::format("{} firings; {} operators before, {} after; {} left outside the algebra\n",
                       firing_count(),
                       count_operators(state_->optimization.stages.front().plan.root),
                       count_operators(root), count_with_trait(root, "outside"));
  });
}

std::string Optimization::why_not(const std::string& rule) const {
  const parts::Translated& input = state_->input;
  return state_->bench->call([&] {
    const RulePtr questioned = input.rules.find(rule);
    return explain_misses(*questioned, input.rules, input.plan, state_->firings());
  });
}

Result Optimization::run(const Context& context, const Execution& execution) const {
  const parts::Translated& input = state_->input;
  return state_->bench->call([&] {
    return parts::execute({state_->optimization.plan(), input.plan, *input.source, context,
                           execution, nullptr, input.early.get()});
  });
}

}  // namespace xqopt::api
