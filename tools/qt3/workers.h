#pragma once

#include <string>
#include <vector>

#include "tools/qt3/case_runner.h"

namespace xqopt::qt3 {

struct Result {
  Verdict verdict = Verdict::NotRun;
  std::string detail;
};
/// By case, then by configuration.
using Results = std::vector<std::vector<Result>>;

/// Runs every case in `jobs` processes. A crash, or a run of more than `seconds`, fails one case in
/// one configuration, and a new process goes on from there.
Results run_in_workers(const std::vector<TestCase>& cases,
                       const std::vector<Configuration>& configurations, size_t jobs,
                       unsigned seconds);

}  // namespace xqopt::qt3
