#pragma once

#include <set>
#include <string>

#include "tools/qt3/workers.h"

namespace xqopt::qt3 {

/// Pairs of a configuration and a case.
using KnownFailures = std::set<std::pair<std::string, std::string>>;

/// Each line is `CONFIGURATION CASE`, and may end in a comment after `#`.
KnownFailures read_known_failures(const std::string& path);

struct ReportOptions {
  KnownFailures known;
  bool verbose = false;        ///< Also show known failures, skipped errors, and each query.
  bool ran_all_cases = false;  ///< Then a listed case that does not exist is a fault too.
};

struct Report {
  std::string text;
  bool as_expected = true;  ///< Exactly the known failures failed.
};

Report make_report(const std::vector<TestCase>& cases,
                   const std::vector<Configuration>& configurations, const Results& results,
                   const ReportOptions& options);

}  // namespace xqopt::qt3
