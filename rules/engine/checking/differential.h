#pragma once

#include <functional>

#include "rules/engine/rewriting/rule.h"

// Generated queries in every algebra, under all rules and under random subsets, against Core.

namespace xqopt::check {

struct FuzzOptions {
  std::vector<RuleSet> rule_sets;  ///< One for each algebra to test.
  uint64_t seed = 1;
  size_t queries = 200;
  size_t documents = 10;  ///< For each query.
  size_t most_failures = 5;
  size_t jobs = 0;
  bool exports = false;
  std::function<void(size_t queries_done)> progress;
};

struct FuzzFailure {
  std::string title;
  std::string report;
  std::string case_body;  ///< A regression case but for its `rules` field; empty after a crash.
};

struct FuzzSummary {
  size_t pairs = 0;
  size_t with_result = 0;  ///< Pairs on which Core raised no error.
  size_t with_items = 0;
  size_t firings = 0;
  std::vector<FuzzFailure> failures;
  /// If asked for: a line for each pair with ordinary values and one lawful result, holding query,
  /// document and result, separated by tabs.
  std::string exported;
};

FuzzSummary fuzz(const FuzzOptions& options);

}  // namespace xqopt::check
