// Searching and measuring. explore_report.cpp presents what comes of it.

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "tools/api/exploration.h"
#include "tools/api/parts/early_inputs.h"
#include "tools/api/parts/guides.h"
#include "tools/api/parts/listening.h"

namespace xqopt::api {
namespace {

search::Options search_options(const ExploreOptions& options, cost::Statistics& statistics) {
  return {.most_plans = options.max_plans,
          .most_moves = options.max_moves.value_or(SIZE_MAX),
          .seconds = options.time_limit,
          .leaves_out_rules = options.leave_out,
          .rewriting = {.most_firings = options.max_firings,
                        .largest_plan = options.max_plan_size,
                        .stop_after = options.stop_after,
                        .statistics = &statistics},
          .progress = [](size_t plans) { parts::show_progress(fmt::format("{} plans", plans)); }};
}

void rank_plans(Exploration::State& state) {
  const std::vector<search::Reached>& plans = state.space.plans;
  state.by_cost.resize(plans.size());
  std::iota(state.by_cost.begin(), state.by_cost.end(), 0);
  std::ranges::stable_sort(state.by_cost, {}, [&](size_t plan) { return plans[plan].cost; });
  state.ranks.resize(plans.size());
  for (size_t rank = 0; const size_t plan : state.by_cost) state.ranks[plan] = ++rank;
}

void measure_cheapest(Exploration::State& state, parts::Testbed& testbed) {
  const std::vector<search::Reached>& plans = state.space.plans;
  for (const size_t plan : state.by_cost) {
    if (state.ranks[plan] > state.options.measure && plan != 0) continue;
    state.measured[plan].analysis =
        parts::analyze(testbed, {fmt::format("plan {}", state.ranks[plan]), plans[plan].plan}, {},
                       state.input.rules.costs);
  }
  const parts::Measurement& reference = state.measured[0].analysis.measurement;
  if (!reference.outcome.gave_up) reference.raise_error();
  if (!reference.outcome.has_result()) return;
  for (auto& [plan, measured] : state.measured) {
    if (plan == 0 || measured.analysis.measurement.outcome.gave_up) continue;
    const check::Comparison comparison =
        check::compare(check::Runner(reference.plan, UINT64_MAX), reference.outcome,
                       check::Runner(plans[plan].plan, UINT64_MAX), testbed.context());
    if (comparison || comparison.has_both_results()) measured.agrees = !comparison;
    if (comparison) state.differences += comparison.describe("fixpoint", measured.analysis.title);
  }
}

}  // namespace

Exploration Workbench::explore(const Input& input, const ExploreOptions& options) const {
  return bench_->call([&] {
    const SourcePtr source = parts::source_of(input, options.strict);
    Exploration::State state{bench_.get(),
                             parts::translate_input(source, parts::RuleChoice(options)), options};
    state.options.on_firing = nullptr;
    state.input.plan = parts::with_chosen_guides(state.input.plan, *source, options);
    state.input.early =
        std::make_shared<parts::EarlyInputs>(state.input.plan, source, options.context);
    parts::Stopwatch stopwatch;
    parts::Testbed testbed(*source, options.context, options.time_limit);
    parts::check_variables(state.input.plan, testbed.context());
    stopwatch.lap("load");
    state.space = search::explore(state.input.plan, state.input.rules,
                                  search_options(options, testbed.statistics()));
    stopwatch.lap("rewrite");
    rank_plans(state);
    if (options.measure > 0) {
      measure_cheapest(state, testbed);
      stopwatch.lap("evaluate");
    }
    return Exploration(bench_->keep(std::move(state)));
  });
}

std::vector<std::string> Exploration::State::derivation(size_t plan) const {
  std::vector<std::string> steps;
  for (const size_t on_way : space.path(plan)) {
    if (on_way != 0) steps.push_back(space.plans[on_way].step);
  }
  return steps;
}

std::vector<ExploredPlan> Exploration::plans() const {
  Bench& bench = *state_->bench;
  return bench.call([&] {
    std::vector<ExploredPlan> all;
    for (const size_t plan : state_->by_cost) {
      const search::Reached& reached = state_->space.plans[plan];
      all.push_back({all.size() + 1, reached.cost, state_->derivation(plan),
                     bench.publish(reached.plan, state_->input.source)});
      if (const auto run = state_->measured.find(plan); run != state_->measured.end()) {
        all.back().run = public_run(bench, run->second.analysis);
        all.back().agrees = run->second.agrees;
      }
    }
    return all;
  });
}

Optimization Exploration::optimization(size_t rank) const {
  Bench& bench = *state_->bench;
  return bench.call([&] {
    if (rank == 0 || rank > state_->by_cost.size()) {
      throw xqopt::Error("", fmt::format("there is no plan {}; the ranks go from 1 to {}", rank,
                                         state_->by_cost.size()));
    }
    const std::vector<xqopt::Firing> firings = state_->space.derivation(state_->by_cost[rank - 1]);
    return Optimization(bench.keep(
        Optimization::State(bench, state_->input, state_->options,
                            search::as_optimization(state_->space.given, firings), firings)));
  });
}

std::string Exploration::differences() const { return state_->differences; }

}  // namespace xqopt::api
