#pragma once

// One query in several algebras or with several rule sets, or several queries and plans.

#include "xqopt/optimize.h"

#pragma GCC visibility push(default)
namespace xqopt::api {

/// Rules with which those of the options are compared. With no rules and no texts it is "none".
struct RuleSetChoice {
  /// From "none", or from files, shipped families and "default" with commas between them.
  static RuleSetChoice parse(const std::string& text);

  std::vector<std::string> rules;
  std::vector<std::string> rule_texts;
};

/// With `others` or `against`, each input stays in its algebra unless `algebras` names some.
/// Otherwise the algebras are compared, and a rule file goes to the one that it names.
struct CompareOptions : OptimizeOptions {
  std::vector<std::string> algebras;  ///< All of them by default; `algebra` has no effect.
  /// Runs the plans even if `context` has no document, and draws rows and times on them.
  bool analyze = false;
  double time_limit = AnalyzeOptions().time_limit;
  std::function<void(const Optimization&)> on_optimized;
  /// Further queries or plans, whose results are compared with that of the first and not with
  /// Core's. A plan is then rewritten only by rules that are named.
  std::vector<Input> others;
  std::vector<RuleSetChoice> against;  ///< Further rule sets.
};

/// One column of a comparison.
struct ComparedAlgebra {
  std::string algebra;
  Optimization optimization;
  /// Such as "operators_after" and "joins", under their names in JSON.
  std::vector<std::pair<std::string, size_t>> figures;
  std::optional<StageRun> run;
  /// With `others`, the first input stands for Core. Unknown if nothing ran, Core has no result, or
  /// this run was stopped.
  std::optional<bool> equals_core;
  /// What tells it from the other columns: its algebra, its input or its rules.
  std::string title;
};

class Comparison {
 public:
  struct State;
  explicit Comparison(std::shared_ptr<const State> state) : state_(std::move(state)) {}

  std::vector<ComparedAlgebra> algebras() const;
  /// What ended the run of Core, with which the others are compared.
  std::optional<Error> core_error() const;
  /// Both results, for each algebra that differs from Core.
  std::string differences() const;

  /// As a "table", or as "json", "latex" or "plan".
  std::string emit(const std::string& format = "table") const;
  std::vector<TitledFile> emit_each(const std::string& format) const;
  /// The final plans as the bytes of a "dot", "svg", "png" or "pdf" file.
  std::string render(const std::string& format = "svg") const;
  std::vector<TitledFile> render_each(const std::string& format) const;
  std::string page() const;

 private:
  std::shared_ptr<const State> state_;
};

}  // namespace xqopt::api
#pragma GCC visibility pop
