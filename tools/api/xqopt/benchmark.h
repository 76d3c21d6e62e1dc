#pragma once

// What a rule set, and each rule in it, gains on a workload.

#include "xqopt/compare.h"

#pragma GCC visibility push(default)
namespace xqopt::api {

/// One plan of one query on one document.
struct BenchmarkRun {
  /// A time divided by that of the rule set under test: how many times faster that one is.
  struct Gain {
    double value = 1;
    double low = 1;  ///< From the quartiles of both times.
    double high = 1;
    std::string bound;  ///< ">" or "<" if one of the two runs was stopped.
  };

  size_t query = 0;  ///< These three are places in the lists of the Benchmark.
  size_t document = 0;
  size_t rule_set = 0;
  std::string without;  ///< The rule that was left out of the set, if any.
  /// "ok", "timeout", "limit" for any other limit, "error" or "crashed".
  std::string status;
  std::string message;  ///< What ended it, or both results if they differ.
  size_t firings = 0;
  double planning_milliseconds = 0;
  std::vector<double> samples;  ///< The time of each run in milliseconds, without planning.
  double milliseconds = 0;      ///< Their median; after a timeout, the time limit.
  size_t items = 0;

  // These compare it with the run of the rule set under test.
  bool same_plan = false;
  std::optional<bool> agrees;  ///< Unknown unless this run has a result and that one has ended.
  std::optional<Gain> gain;

  bool is_under_test() const { return rule_set == 0 && without.empty(); }
};

struct BenchmarkOptions : OptimizeOptions {
  /// Files, and folders of .xml files. Each is the context item in turn, as is that of `context`.
  std::vector<std::string> documents;
  /// By default "none", and each .rules file in a folder of queries.
  std::vector<RuleSetChoice> against;
  bool ablation = true;           ///< Leaves out each rule that fires, on the largest document.
  std::vector<std::string> only;  ///< The rules or families to leave out; by default all.
  size_t runs = 5;
  double time_limit = 10;  ///< In seconds, for planning, and for all runs of one plan.
  /// Gets a line for each query on each document, when that is measured.
  std::function<void(std::string_view line)> on_measured;
};

struct Benchmark {
  struct Document {
    std::string name;  ///< Empty if the queries run without one.
    uint64_t bytes = 0;
    double load_milliseconds = 0;
  };
  /// A rule of the set under test, on the largest document.
  struct Rule {
    std::string name;
    size_t firings = 0;
    size_t queries = 0;  ///< Those in which it fires.
    /// How many times slower these are without it: the geometric mean, and the most.
    std::optional<BenchmarkRun::Gain> loss;
    std::optional<BenchmarkRun::Gain> worst_loss;
    size_t worst_query = 0;
  };
  /// The time of a query grows as the document's size to the power of `exponent`.
  struct Growth {
    size_t query = 0;
    size_t rule_set = 0;
    double exponent = 0;
  };

  std::vector<std::string> queries;
  std::vector<Document> documents;     ///< The smallest first.
  std::vector<std::string> rule_sets;  ///< The one under test, and then those of `against`.
  std::vector<BenchmarkRun> runs;
  std::vector<Rule> rules;  ///< Those whose loss is greatest first.
  std::vector<Growth> growth;

  /// That of a whole rule set.
  const BenchmarkRun& run(size_t query, size_t document, size_t rule_set) const;
  /// The geometric mean over the queries that have a gain.
  std::optional<BenchmarkRun::Gain> mean_gain(size_t document, size_t rule_set) const;
  bool results_agree() const;

  /// As a "table", or as "csv" or "json".
  std::string emit(const std::string& format = "table") const;
  /// One HTML file with the tables and the plots.
  std::string page() const;
  /// The page, the JSON, each table as CSV and each plot as SVG. The titles are names for files.
  std::vector<TitledFile> files() const;
};

}  // namespace xqopt::api
#pragma GCC visibility pop
