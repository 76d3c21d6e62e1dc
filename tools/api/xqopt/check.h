#pragma once

// The search for a counterexample to each rule.

#include "xqopt/rule_graph.h"

#pragma GCC visibility push(default)
namespace xqopt::api {

struct RuleVerdict {
  std::string rule;
  std::string origin;   ///< Its file and line.
  std::string verdict;  ///< "passed", "refuted", "untested" or "crashed".
  std::string summary;  ///< The effort, the kind of difference, or why it is untested.
  std::string details;  ///< The counterexample.
  size_t instances = 0;
  size_t documents = 0;
  /// For a rule that passed, what no instance had: phrases such as "durations".
  std::vector<std::string> not_covered;
  std::string report;  ///< What `xqopt check` prints.
};

/// A fault of a rule that leaves its results right.
struct RuleWarning {
  std::string rule;
  std::string kind;    ///< "grows", "loops", "shadowed" or "overlap".
  std::string report;  ///< A line with the rule's place, and then the terms that show the fault.
};

/// A rule without one of its guards.
struct MutantVerdict {
  std::string rule;
  std::string origin;
  std::string guard;
  bool refuted = false;
  std::string report;  ///< What `xqopt check --mutate` prints if it is not refuted.
};

struct CheckOptions : RuleOptions, SearchOptions {
  std::vector<std::string> only;    ///< Rules or families; by default all that are loaded.
  std::optional<size_t> instances;  ///< For a small rule. A large one gets more.
  bool warnings = true;             ///< Look for endless, shadowed and overlapping rules.
  std::function<void(const RuleVerdict&)> on_verdict;
  std::function<void(const MutantVerdict&)> on_mutant;
};

struct CheckReport {
  std::vector<RuleVerdict> verdicts;
  std::vector<RuleWarning> warnings;
  std::vector<RuleCycle> cycles;  ///< Those that may not end, by the text of their rules.

  size_t count(std::string_view verdict) const;
  bool ok() const { return count("refuted") + count("crashed") == 0; }
  std::string summary() const;  ///< "3 passed, 1 refuted, 0 untested"
};

struct MutationReport {
  std::vector<MutantVerdict> mutants;

  size_t percent_refuted() const;
  std::string summary() const;
};

}  // namespace xqopt::api
#pragma GCC visibility pop
