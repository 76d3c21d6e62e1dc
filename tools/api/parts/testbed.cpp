#include "tools/api/parts/testbed.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <utility>

#include "algebra/registry.h"
#include "tools/api/parts/listening.h"

namespace xqopt::parts {
namespace {

/// A plan that is quicker than this is run again, and its best time counts.
constexpr double kMillisecondsWorthRepeating = 50;
constexpr int kMostRepeats = 5;

double milliseconds_since(std::chrono::steady_clock::time_point start) {
  return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start)
      .count();
}

Measurement run_once(const Plan& plan, DynamicContext& context, double seconds, bool profiled) {
  Measurement run{plan, {std::make_shared<Heap>()}};
  auto start = std::chrono::steady_clock::now();
  EvaluationOptions options;
  options.profile = profiled ? &run.profile : nullptr;
  options.progress = [&](uint64_t steps) {
    show_progress(
        fmt::format("measuring {}: {} million steps", plan.signature->name, steps / 1'000'000));
    if (milliseconds_since(start) > 1000 * seconds) {
      throw LimitError(fmt::format("the run was stopped after {} s (--time-limit)", seconds));
    }
  };
  const Heap::Scope scope(*run.outcome.heap);
  try {
    const CompiledPlan compiled = compile(plan, options);
    start = std::chrono::steady_clock::now();
    run.outcome.items = compiled.run(context);
  } catch (const Error& error) {
    run.outcome.gave_up = dynamic_cast<const LimitError*>(&error) != nullptr;
    run.outcome.error = error;
  }
  run.milliseconds = milliseconds_since(start);
  return run;
}

}  // namespace

std::string duration_text(double milliseconds) {
  if (milliseconds >= 1000) {
    return fmt::format("{:.{}f} s", milliseconds / 1000, milliseconds < 10'000 ? 2 : 0);
  }
  return fmt::format("{:.{}f} ms", milliseconds,
                     milliseconds < 1     ? 3
                     : milliseconds < 10  ? 2
                     : milliseconds < 100 ? 1
                                          : 0);
}

uint64_t Measurement::intermediate_rows() const {
  uint64_t rows = 0;
  for (const auto& [term, measured] : profile) rows += measured.rows;
  return rows;
}

std::string Measurement::time_text() const {
  if (outcome.gave_up) return "> " + duration_text(milliseconds);
  return outcome.error ? "error " + outcome.error->code() : duration_text(milliseconds);
}

std::string Measurement::rows_text() const {
  return outcome.has_result() ? std::to_string(intermediate_rows()) : "-";
}

void Measurement::raise_error() const {
  if (outcome.gave_up) throw LimitError(outcome.error->message(), outcome.error->range());
  if (outcome.error) throw Error(*outcome.error);
}

Testbed::Testbed(const Source& source, const api::Context& given, double seconds,
                 std::shared_ptr<DocumentCache> loaded)
    : context_(make_context(source, given, std::move(loaded))), seconds_(seconds) {
  context_.current_time();  // The same for all runs, or their results would differ.
}

check::Outcome Testbed::run(const Plan& plan) {
  return run_once(plan, context_, seconds_, false).outcome;
}

Measurement Testbed::measure(const Plan& plan, std::optional<double> seconds) {
  const double limit = std::min(seconds_, seconds.value_or(seconds_));
  // The first run also loads what doc() names, and builds indexes.
  Measurement best = run_once(plan, context_, limit, false);
  context_.trace = nullptr;
  if (!best.outcome.has_result()) return best;
  int repeats = best.milliseconds < kMillisecondsWorthRepeating ? kMostRepeats : 0;
  if (!std::exchange(is_warm_, true)) repeats = std::max(repeats, 1);
  while (repeats-- > 0) {
    best.milliseconds =
        std::min(best.milliseconds, run_once(plan, context_, limit, false).milliseconds);
  }
  constexpr double kCostOfClocks = 10;
  Measurement profiled = run_once(plan, context_, kCostOfClocks * limit, true);
  for (int i = 0; i < 2 && profiled.milliseconds < kMillisecondsWorthRepeating; ++i) {
    Measurement again = run_once(plan, context_, kCostOfClocks * limit, true);
    if (again.milliseconds < profiled.milliseconds) profiled = std::move(again);
  }
  if (profiled.outcome.has_result()) best.profile = std::move(profiled.profile);
  return best;
}

}  // namespace xqopt::parts
