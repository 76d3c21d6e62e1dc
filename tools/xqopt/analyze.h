#pragma once

#include <optional>

#include "algebra/eval/profile.h"
#include "rules/check/outcome.h"
#include "tools/render/page.h"
#include "tools/xqopt/input.h"

// Running plans to measure them.

namespace xqopt::cli {

/// --analyze, --time-limit
Options analyze_options();

struct Measurement {
  Plan plan;
  check::Outcome outcome;
  /// Of a run without the profile's clocks; for a run that was stopped, how long it got.
  double milliseconds = 0;
  Profile profile;

  /// The tuples and items that all operators together produced.
  uint64_t intermediate_rows() const;
  /// "1.25 ms", "> 60 s" or "error FOAR0001".
  std::string time_text() const;
  std::string rows_text() const;
  /// Throws the error that ended the run, if one did.
  void raise_error() const;
};

/// The documents and variables of the command line, loaded once for any number of runs.
class Testbed {
 public:
  Testbed(const Source& source, const Arguments& arguments);

  DynamicContext& context() { return context_; }
  /// A dynamic error, or passing the time limit, is part of the outcome. `seconds` lowers that
  /// limit.
  Measurement measure(const Plan& plan, std::optional<double> seconds = {});
  /// One run within the time limit, for its result alone.
  check::Outcome run(const Plan& plan);

 private:
  Heap heap_;
  Heap::Scope scope_{heap_};
  DynamicContext context_;
  double seconds_;
  bool is_warm_ = false;
};

/// One operator that has a box, with what was measured of it.
struct OperatorRow {
  Term term;
  size_t depth = 0;
  std::string text;
  bool is_repeat = false;  ///< A shared subplan that an earlier row has.
  std::optional<OperatorProfile> profile;
  double own_milliseconds = 0;  ///< Without the boxes below it.
  std::optional<double> estimate;
};

struct StageAnalysis {
  std::string title;
  Measurement measurement;
  std::vector<OperatorRow> rows;  ///< From the root down.
  /// How many times faster it is than the stage before; at least that, if that one was stopped.
  std::optional<double> gain;
  bool gain_is_least = false;

  std::string summary() const;
  render::PlanNotes notes() const;
};

StageAnalysis analyze(Testbed& testbed, const Stage& stage, std::optional<double> seconds = {});
/// `seconds_for_earlier` limits the runs of all stages but the last.
std::vector<StageAnalysis> analyze(Testbed& testbed, const std::vector<Stage>& stages,
                                   std::optional<double> seconds_for_earlier = {});

/// The last stage's operators, then the stages' times, as tables.
std::string analysis_text(const std::vector<StageAnalysis>& stages);

/// `json`, the text of an object, with the key "analysis" added.
std::string with_analysis(const std::string& json, const std::vector<StageAnalysis>& stages);

}  // namespace xqopt::cli
