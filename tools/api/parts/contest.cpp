#include "tools/api/parts/contest.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "algebra/cost/statistics.h"
#include "algebra/registry.h"
#include "algebra/term/scope.h"
#include "rules/engine/checking/outcome.h"
#include "rules/engine/checking/workers.h"
#include "rules/engine/rewriting/optimizer.h"
#include "runtime/base/file_guard.h"
#include "runtime/base/interrupt.h"
#include "runtime/base/memory_limit.h"
#include "tools/api/parts/guides.h"
#include "tools/api/parts/listening.h"

namespace xqopt::parts {
namespace {

/// A quicker plan runs several times for one sample, so that the clock's own cost does not count.
constexpr double kShortestSample = 2;
/// Work that takes fewer milliseconds is cheap enough to do once more for a steadier time.
constexpr double kWorthRepeating = 50;
/// The worker's note of its activity is this and the number of the entrant that it is at.
constexpr std::string_view kActivity = "entrant ";

/// How an entrant has ended a worker.
struct Casualty {
  std::string status;
  std::string message;
};

std::string timeout_message(double seconds) {
  return fmt::format("stopped after {} s (--time-limit)", seconds);
}

template <class Work>
double milliseconds_of(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start)
      .count();
}

/// What the worker does.
class Referee {
 public:
  Referee(const Contest& contest, const std::map<size_t, Casualty>& casualties)
      : contest_(contest), options_(contest.options), casualties_(casualties) {}

  ContestResult run() {
    for (size_t set = 0; set < contest_.inputs.size(); ++set) enter(set, "");
    for (const std::string& rule : contest_.rules_to_leave_out) {
      if (entrants_[0].run.status == "ok" && firings_.contains(rule)) enter(0, rule);
    }
    for (size_t round = 0; round < options_.runs; ++round) {
      for (size_t number = 0; number < entrants_.size(); ++number) sample(number);
    }
    ContestResult result{.firings = firings_};
    for (const Entrant& entrant : entrants_) result.runs.push_back(final_run(entrant));
    return result;
  }

 private:
  struct Entrant {
    api::BenchmarkRun run;
    std::optional<Plan> plan;
    Term canonical;
    std::optional<size_t> twin;  ///< An earlier entrant with the same plan, which runs for both.
    std::optional<CompiledPlan> compiled;
    double first_milliseconds = 0;
    double spent_milliseconds = 0;
  };

  /// Does `work` for an entrant within the time limit. Returns how it failed, if it did.
  template <class Work>
  std::optional<Casualty> attempt(size_t number, const Work& work) const {
    const double seconds = options_.time_limit;
    check::note_activity(fmt::format("{}{}", kActivity, number));
    // For a loop that never looks at the clock.
    alarm(static_cast<unsigned>(std::min(2 * seconds + 2, 1e9)));
    const auto start = std::chrono::steady_clock::now();
    bool is_late = false;
    const std::function<void()> look = [&] {
      is_late = std::chrono::steady_clock::now() - start > std::chrono::duration<double>(seconds);
      if (is_late) throw LimitError(timeout_message(seconds));
    };
    try {
      const InterruptScope interrupts(look);
      work();
      return std::nullopt;
    } catch (const LimitError& error) {
      return is_late ? Casualty{"timeout", timeout_message(seconds)}
                     : Casualty{"limit", error.report()};
    } catch (const Error& error) {
      return Casualty{"error", error.report()};
    }
  }

  void enter(size_t set, const std::string& without) {
    const size_t number = entrants_.size();
    Entrant& entrant = entrants_.emplace_back();
    entrant.run = {.rule_set = set, .without = without, .status = "ok"};
    std::optional<Casualty> failure;
    if (casualties_.contains(number)) failure = casualties_.at(number);
    if (!failure && !context_) failure = attempt(number, [&] { open_context(); });
    if (!failure) {
      failure = attempt(number, [&] { plan(entrant); });
      // No plan ran, so the limit says nothing of its speed.
      if (failure && failure->status == "timeout") {
        failure = {"limit", "planning was " + failure->message};
      }
    }
    if (!failure) {
      const size_t first =
          std::ranges::find(entrants_, entrant.canonical, &Entrant::canonical) - entrants_.begin();
      if (first < number) entrant.twin = first;
    }
    check::Outcome outcome{std::make_shared<Heap>()};
    if (!failure && !entrant.twin) failure = attempt(number, [&] { run_first(entrant, outcome); });
    if (failure) {
      entrant.run.status = failure->status;
      entrant.run.message = failure->message;
    } else if (number > 0 && !entrant.twin) {
      attempt(number, [&] { compare_results(entrant, outcome); });
    }
  }

  void open_context() {
    context_ = make_context(*contest_.inputs[0].source, options_.context, contest_.loaded);
    context_->current_time();  // The same for all runs, or their results would differ.
  }

  void plan(Entrant& entrant) {
    api::BenchmarkRun& run = entrant.run;
    const Translated& input = contest_.inputs[run.rule_set];
    RuleSet rules = input.rules;
    for (Phase& phase : rules.phases) {
      std::erase_if(phase.rules, [&](const RulePtr& rule) { return rule->name == run.without; });
    }
    const Optimizer optimizer(rules);
    if (!guided_.contains(run.rule_set)) {
      guided_.emplace(run.rule_set, with_chosen_guides(input.plan, *input.source, options_));
    }
    Optimization done;
    const auto optimize = [&] {
      cost::Statistics statistics(*context_);  // Sampling is part of the time of planning.
      done = optimizer.optimize(guided_.at(run.rule_set), {.most_firings = options_.max_firings,
                                                           .largest_plan = options_.max_plan_size,
                                                           .stop_after = options_.stop_after,
                                                           .statistics = &statistics});
    };
    run.planning_milliseconds = milliseconds_of(optimize);
    for (int i = 0; i < 2 && run.planning_milliseconds < kWorthRepeating; ++i) {
      run.planning_milliseconds = std::min(run.planning_milliseconds, milliseconds_of(optimize));
    }
    run.firings = done.firings;
    entrant.plan = done.plan();
    entrant.canonical = canonical_form(done.plan().root);
    if (!run.is_under_test()) return;
    for (const auto& [rule, tried] : done.statistics) {
      if (tried.firings > 0) firings_[rule] = tried.firings;
    }
  }

  /// This run also loads what doc() names, and builds indexes.
  void run_first(Entrant& entrant, check::Outcome& outcome) {
    const Heap::Scope scope(*outcome.heap);
    entrant.compiled = compile(*entrant.plan, {});
    entrant.first_milliseconds =
        milliseconds_of([&] { outcome.items = entrant.compiled->run(*context_); });
    entrant.spent_milliseconds = entrant.first_milliseconds;
    entrant.run.items = outcome.items.size();
  }

  void compare_results(Entrant& entrant, const check::Outcome& outcome) {
    const Entrant& tested = entrants_[0];
    if (!tested.plan || (tested.run.status != "ok" && tested.run.status != "error")) return;
    const check::Comparison comparison =
        check::compare(check::Runner(*entrant.plan, UINT64_MAX), outcome,
                       check::Runner(*tested.plan, UINT64_MAX), *context_);
    if (comparison || comparison.has_both_results()) entrant.run.agrees = !comparison;
    if (!comparison) return;
    entrant.run.message =
        fmt::format("the results differ ({})\n{}", check::name_of(comparison.difference),
                    comparison.describe("this one", "under test"));
  }

  void sample(size_t number) {
    Entrant& entrant = entrants_[number];
    if (entrant.run.status != "ok" || entrant.twin ||
        entrant.spent_milliseconds + entrant.first_milliseconds > 1000 * options_.time_limit) {
      return;
    }
    const auto run_once = [&] {
      Heap heap;
      const Heap::Scope scope(heap);
      return milliseconds_of([&] { entrant.compiled->run(*context_); });
    };
    attempt(number, [&] {
      // A quick plan would feel what the one before has left in the processor's caches.
      if (entrant.first_milliseconds < kWorthRepeating) run_once();
      double total = 0;
      int count = 0;
      for (; total < kShortestSample && count < 1000; ++count) total += run_once();
      entrant.spent_milliseconds += total;
      entrant.run.samples.push_back(total / count);
    });
  }

  api::BenchmarkRun final_run(const Entrant& entrant) const {
    const Entrant& runner = entrant.twin ? entrants_[*entrant.twin] : entrant;
    api::BenchmarkRun run = runner.run;
    if (run.status == "ok" && run.samples.empty()) run.samples = {runner.first_milliseconds};
    run.rule_set = entrant.run.rule_set;
    run.without = entrant.run.without;
    run.firings = entrant.run.firings;
    run.planning_milliseconds = entrant.run.planning_milliseconds;
    run.same_plan = entrant.twin == 0;
    if (run.same_plan && run.status == "ok") run.agrees = true;
    return run;
  }

  const Contest& contest_;
  const api::BenchmarkOptions& options_;
  const std::map<size_t, Casualty>& casualties_;
  Heap heap_;
  Heap::Scope scope_{heap_};
  std::optional<DynamicContext> context_;
  std::map<size_t, Plan> guided_;  // By rule set.
  std::vector<Entrant> entrants_;
  std::map<std::string, size_t> firings_;
};

std::string packed(const ContestResult& result) {
  nlohmann::json runs = nlohmann::json::array();
  for (const api::BenchmarkRun& run : result.runs) {
    runs.push_back({run.rule_set, run.without, run.status, run.message, run.firings,
                    run.planning_milliseconds, run.samples, run.items, run.same_plan,
                    run.agrees.has_value(), run.agrees == true});
  }
  return nlohmann::json{{"runs", runs}, {"firings", result.firings}}.dump(
      -1, ' ', false, nlohmann::json::error_handler_t::replace);
}

ContestResult unpacked(const std::string& text) {
  const nlohmann::json all = nlohmann::json::parse(text);
  ContestResult result{.firings = all["firings"]};
  for (const nlohmann::json& run : all["runs"]) {
    result.runs.push_back({.rule_set = run[0],
                           .without = run[1],
                           .status = run[2],
                           .message = run[3],
                           .firings = run[4],
                           .planning_milliseconds = run[5],
                           .samples = run[6],
                           .items = run[7],
                           .same_plan = run[8],
                           .agrees = run[9] ? std::optional(run[10].get<bool>()) : std::nullopt});
  }
  return result;
}

}  // namespace

ContestResult hold(const Contest& contest) {
  std::map<size_t, Casualty> casualties;
  const auto work = [&](size_t) -> std::vector<std::string> {
    const api::Listener nobody;  // The caller's own lives in another process.
    const Listening listening(nobody);
    enforce_memory_limit(memory_limit());  // Passing it now ends this process alone.
    try {
      return {packed(Referee(contest, casualties).run())};
    } catch (const OverwriteRefused& refusal) {
      return {"", refusal.what()};
    }
  };
  // After a crash, the contest is held again without the entrant that was running.
  while (true) {
    check::TaskResult ended;
    check::run_tasks(1, 1, work, [&](size_t, const check::TaskResult& result) {
      ended = result;
      return true;
    });
    if (ended.fields.size() == 2) throw OverwriteRefused(ended.fields[1]);
    if (ended.fault.empty()) return unpacked(ended.fields[0]);
    const size_t note = ended.fault.rfind(kActivity);
    // With no word of its cause, it was the watch over the memory that ended the worker.
    const Casualty casualty = ended.hung
                                  ? Casualty{"timeout", timeout_message(contest.options.time_limit)}
                              : note == 0 ? Casualty{"limit", memory_refusal(memory_limit())}
                                          : Casualty{"crashed", ended.fault.substr(0, note)};
    if (note != std::string::npos &&
        casualties.emplace(std::atoi(&ended.fault[note + kActivity.size()]), casualty).second) {
      continue;
    }
    ContestResult lost;
    for (size_t set = 0; set < contest.inputs.size(); ++set) {
      lost.runs.push_back({.rule_set = set, .status = "crashed", .message = casualty.message});
    }
    return lost;
  }
}

}  // namespace xqopt::parts
