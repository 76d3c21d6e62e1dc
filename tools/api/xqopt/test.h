#pragma once

// Regression cases.

#include "xqopt/options.h"

#pragma GCC visibility push(default)
namespace xqopt::api {

struct CaseResult {
  std::string name;
  std::string file;
  int line = 0;
  std::string verdict;  ///< "passed", "failed" or "outdated".
  std::string details;
  bool updated = false;
  std::string report;  ///< What `xqopt test` prints; nothing if it passed.
};

struct TestOptions {
  /// Writes the expected plans and the results marked `?` into the files, and migrates old cases.
  bool update = false;
  std::string only;     ///< Runs the cases whose names contain this.
  bool strict = false;  ///< Refuses rule files that draw a warning.
  std::function<void(const CaseResult&)> on_case;
};

struct TestReport {
  std::vector<CaseResult> cases;
  /// Of the rules that the cases load from files, those that none fires...
  std::vector<std::string> never_fired;
  /// ...and those with a guard that no case puts to the test.
  std::vector<std::string> without_near_miss;
  std::string gaps;   ///< Both, as `xqopt test` prints them.
  std::string junit;  ///< The text of a JUnit report.

  size_t count(std::string_view verdict) const;
  bool ok() const { return count("failed") == 0; }
  std::string summary() const;  ///< "3 passed, 1 failed"
};

}  // namespace xqopt::api
#pragma GCC visibility pop
