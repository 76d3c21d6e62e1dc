#pragma once

#include <map>

#include "tools/api/parts/input.h"
#include "xqopt/benchmark.h"

// Timing the plans that several rule sets make of one query, on one document.

namespace xqopt::parts {

struct Contest {
  /// The query for each rule set, the one under test first.
  const std::vector<Translated>& inputs;
  /// With the document in `context`, and the guides for it.
  const api::BenchmarkOptions& options;
  std::shared_ptr<DocumentCache> loaded;
  /// Each of these that fires is also left out of the first set.
  std::vector<std::string> rules_to_leave_out;
};

struct ContestResult {
  /// One for each rule set, and then one for each rule that was left out. They have neither a
  /// median nor a gain yet.
  std::vector<api::BenchmarkRun> runs;
  std::map<std::string, size_t> firings;  ///< Of the first set.
};

/// Plans and runs in a process of its own, so that a plan which crashes, hangs or fills the memory
/// costs only its own result. The plans take turns, so that a busy machine slows all alike.
ContestResult hold(const Contest& contest);

}  // namespace xqopt::parts
