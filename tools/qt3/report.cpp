#include "tools/qt3/report.h"

#include <fmt/core.h>

#include <sstream>

#include "runtime/base/error.h"
#include "runtime/value/characters.h"

namespace xqopt::qt3 {
namespace {

struct Tally {
  size_t passed = 0;
  size_t skipped_errors = 0;
  size_t unexpected = 0;
};

std::string query_line(const TestCase& test) {
  const Element* query = test.definition->find("test");
  if (query == nullptr) return "";
  return fmt::format("    {}\n",
                     query->has("file") ? (*query)["file"] : collapse_space(query->text));
}

}  // namespace

KnownFailures read_known_failures(const std::string& path) {
  const SourcePtr source = read_source(path);
  KnownFailures known;
  std::istringstream lines(source->text);
  uint32_t offset = 0;
  for (std::string line; std::getline(lines, line); offset += line.size() + 1) {
    std::istringstream words(line.substr(0, line.find('#')));
    std::string configuration;
    std::string name;
    if (!(words >> configuration)) continue;
    if (std::string more; !(words >> name) || words >> more) {
      throw Error("", "expected a configuration and the name of a case", {source, offset, offset});
    }
    known.emplace(configuration, name);
  }
  return known;
}

Report make_report(const std::vector<TestCase>& cases,
                   const std::vector<Configuration>& configurations, const Results& results,
                   const ReportOptions& options) {
  Report report;
  std::vector<Tally> tallies(configurations.size());
  std::set<std::string> names;
  for (size_t test = 0; test < cases.size(); ++test) {
    names.insert(cases[test].name);
    for (size_t i = 0; i < configurations.size(); ++i) {
      // What Core fails is not run elsewhere, and is listed once.
      if (i > 0 && results[test][0].verdict != Verdict::Passed) break;
      const Result& result = results[test][i];
      const bool failed = result.verdict == Verdict::Failed || result.verdict == Verdict::NotRun;
      const bool listed = options.known.contains({configurations[i].name, cases[test].name});
      tallies[i].passed += result.verdict == Verdict::Passed ? 1 : 0;
      tallies[i].skipped_errors += result.verdict == Verdict::SkippedError ? 1 : 0;
      tallies[i].unexpected += failed != listed ? 1 : 0;
      if (failed == listed && (!options.verbose || result.verdict == Verdict::Passed)) continue;
      const char* label = failed ? (listed ? "known" : "FAIL") : (listed ? "FIXED" : "skipped");
      report.text += fmt::format(
          "{} {} {} ({}): {}\n", label, configurations[i].name, cases[test].name, cases[test].set,
          listed && !failed ? "remove it from the known failures" : result.detail);
      if (options.verbose) report.text += query_line(cases[test]);
    }
  }
  for (const auto& [configuration, name] : options.known) {
    if (!options.ran_all_cases || names.contains(name)) continue;
    report.text += fmt::format("STALE {} {}: there is no such case\n", configuration, name);
    report.as_expected = false;
  }

  constexpr const char* kRow = "{:<14}{:>7}{:>8}{:>9}{:>16}{:>8}{:>12}\n";
  report.text += fmt::format(kRow, "configuration", "cases", "passed", "%", "skipped errors",
                             "failed", "unexpected");
  for (size_t i = 0; i < configurations.size(); ++i) {
    const Tally& tally = tallies[i];
    const double share =
        100.0 * static_cast<double>(tally.passed) / static_cast<double>(cases.size());
    report.text += fmt::format(
        kRow, configurations[i].name, cases.size(), tally.passed, fmt::format("{:.2f}", share),
        tally.skipped_errors, cases.size() - tally.passed - tally.skipped_errors, tally.unexpected);
    report.as_expected &= tally.unexpected == 0;
  }
  return report;
}

}  // namespace xqopt::qt3
