#pragma once

// Rewriting a plan, and all that can be asked about that afterwards.

#include "xqopt/run.h"
#include "xqopt/term.h"
#include "xqopt/xqopt.h"

#pragma GCC visibility push(default)
namespace xqopt::api {

struct Firing {
  size_t number = 0;  ///< From 1.
  std::string rule;
  std::string origin;  ///< The rule's file and line.
  std::string phase;
  Term before;  ///< The subterm that matched.
  Term after;
  Plan plan;         ///< The whole plan afterwards.
  std::string diff;  ///< What `--trace` prints.
};

struct OptimizeOptions : RuleOptions {
  /// Documents or their guide files. With none, the query's `pf:guide` options count.
  std::vector<std::string> guides;
  /// Joins are ordered for this document and these variables, which are read only if there is a
  /// choice to make. It also tells which document a guide describes, and compare() runs the plans
  /// on it.
  Context context;

  std::optional<size_t> stop_after;  ///< Ends quietly after this many firings.
  /// Passing one of these is an Error. By default they grow with the plan.
  std::optional<size_t> max_firings;
  std::optional<size_t> max_plan_size;

  bool time_rules = false;  ///< Fills RuleStatistics::milliseconds.
  /// Saves the second rewriting that firings(), steps(), why_not(), page() and verify() start with.
  bool keep_firings = false;
  std::function<void(const Firing&)> on_firing;
};

struct RuleStatistics {
  std::string rule;
  size_t attempts = 0;
  size_t firings = 0;
  double milliseconds = 0;
};

/// One operator of a measured run.
struct OperatorRun {
  Term term;
  std::string text;  ///< As a picture labels it.
  size_t depth = 0;
  uint64_t rows = 0;
  uint64_t calls = 0;
  std::optional<double> estimate;
  double milliseconds = 0;
  double own_milliseconds = 0;  ///< Without its operands.
  double estimated_calls = 0;
  double cost = 0;     ///< As estimated, without its operands.
  std::string method;  ///< Of a join or a grouping: "hash", "sorted" or "loop".
};

/// A measured run of one stage.
struct StageRun {
  std::string title;
  double milliseconds = 0;
  bool stopped = false;        ///< It reached the time limit, or another.
  std::optional<Error> error;  ///< What ended it, if it has no result.
  size_t items = 0;
  uint64_t intermediate_rows = 0;
  std::optional<double> gain;  ///< How many times faster it is than the stage before.
  std::vector<OperatorRun> operators;
  double cost = 0;  ///< As estimated.
};

struct AnalyzeOptions {
  double time_limit = 60;  ///< In seconds, for each run.
  /// A lower limit for all stages but the last. With it, an error of the last is not thrown.
  std::optional<double> time_limit_for_earlier;
};

struct Verification {
  bool ok = true;
  /// The rule that first changes the result; none if it is the translation or the engine.
  std::optional<std::string> rule;
  std::optional<size_t> firing;
  std::string difference;  ///< Such as "value" or "order".
  /// The smallest input found that shows it, a line for each document and variable.
  std::optional<std::string> input;
  std::string report;  ///< What `--verify` prints.
};

struct VerifyOptions {
  /// Adds a difference to this file of regression cases.
  std::optional<std::string> save_case;
  /// Gets each piece of the report as soon as it is known.
  std::function<void(std::string_view)> report;
};

/// A picture or a text, for a folder with a file a stage.
struct TitledFile {
  std::string title;
  std::string bytes;
};

/// The way of one plan through its rules. Immutable and cheap to copy.
class Optimization {
 public:
  struct State;
  explicit Optimization(std::shared_ptr<const State> state) : state_(std::move(state)) {}

  Plan plan() const;  ///< The final one.
  /// The translated plan, and the plan after each phase that changed it.
  std::vector<Stage> stages() const;
  /// The translated plan, and the plan after each firing. If rules fired in translating, the
  /// canonical plan and the plans after those firings come first.
  std::vector<Stage> steps() const;
  std::vector<Firing> firings() const;
  size_t firing_count() const;
  bool reached_fixpoint() const;

  /// Of every loaded rule, those that fired most often first.
  std::vector<RuleStatistics> statistics() const;
  std::string statistics_text() const;
  /// Where a rule came nearest to firing, and what failed.
  std::string why_not(const std::string& rule) const;

  /// Runs each stage, and gives a copy whose pictures, page and JSON show the measurements.
  Optimization analyzed(const Context& context, const AnalyzeOptions& options = {}) const;
  /// Both are empty unless this came from analyzed().
  std::vector<StageRun> analysis() const;
  std::string analysis_text() const;

  /// Runs the final plan.
  Result run(const Context& context = {}, const Execution& execution = {}) const;
  /// Compares the translated plan and the plan after each firing with Core, and an engine's result
  /// with that of the final plan. If all agree, the result goes to `execution.write`.
  Verification verify(const Context& context = {}, const Execution& execution = {},
                      const VerifyOptions& options = {}) const;

  /// In one of emit_formats(). With `steps`, each firing makes a stage.
  std::string emit(const std::string& format = "plan", const EmitOptions& options = {},
                   bool steps = false) const;
  std::vector<TitledFile> emit_each(const std::string& format, const EmitOptions& options = {},
                                    bool steps = false) const;
  /// The stages as the bytes of a "dot", "svg", "png" or "pdf" file.
  std::string render(const std::string& format = "svg", bool steps = false) const;
  std::vector<TitledFile> render_each(const std::string& format, bool steps = false) const;
  /// The graphs of the joins that were ordered, in one picture of one of those formats.
  std::string join_graph(const std::string& format = "svg") const;
  /// One HTML file to step through.
  std::string page() const;

 private:
  std::shared_ptr<const State> state_;
};

}  // namespace xqopt::api
#pragma GCC visibility pop
