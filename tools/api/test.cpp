#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "rules/engine/checking/case_runner.h"
#include "rules/engine/checking/xml_tree.h"
#include "runtime/base/file_guard.h"
#include "runtime/base/files.h"
#include "runtime/guide/guide_file.h"
#include "tools/api/bench.h"
#include "tools/api/parts/rule_choice.h"
#include "tools/api/parts/text.h"

namespace xqopt::api {
namespace {

std::vector<check::CaseFile> read_case_files(const std::vector<std::string>& operands) {
  if (operands.empty()) {
    throw xqopt::Error("", "no input; give .cases files, or folders that hold some");
  }
  std::vector<check::CaseFile> files;
  for (const std::string& operand : operands) {
    std::vector<std::string> paths;
    if (std::filesystem::is_directory(operand)) {
      for (const auto& entry : std::filesystem::recursive_directory_iterator(operand)) {
        if (entry.path().extension() == ".cases") paths.push_back(entry.path());
      }
      if (paths.empty()) throw xqopt::Error("", fmt::format("{} holds no .cases file", operand));
      std::ranges::sort(paths);
    } else {
      paths.push_back(operand);
    }
    for (const std::string& path : paths) {
      files.push_back(check::parse_cases(path, read_file(path)));
    }
  }
  return files;
}

bool is_chosen(const check::Case& one, const TestOptions& options) {
  return one.name.find(options.only) != std::string::npos;
}

CaseResult case_result(const check::Case& one, const check::CaseVerdict& verdict) {
  const bool failed = !verdict.failures.empty();
  CaseResult result{one.name, one.range.source->name, one.range.line()};
  for (const std::string& part : failed ? verdict.failures : verdict.outdated) {
    result.details += part;
  }
  result.verdict = failed ? "failed" : result.details.empty() ? "passed" : "outdated";
  result.updated = !verdict.edits.empty();
  if (result.verdict == "passed") return result;
  result.report =
      fmt::format("{}:{}: {} {}\n{}\n", result.file, result.line, failed ? "FAILED" : "outdated",
                  one.name, parts::prefixed(result.details, "  "));
  return result;
}

std::string junit_case(const CaseResult& result) {
  using check::xml_escaped;
  const std::string tag =
      fmt::format(R"(    <testcase classname="{0}" name="{1}" file="{0}" line="{2}")",
                  xml_escaped(result.file), xml_escaped(result.name), result.line);
  if (result.verdict == "passed") return tag + "/>\n";
  const std::string& details = result.details;
  const std::string content =
      result.verdict == "outdated"
          ? "<system-out>outdated: " + xml_escaped(details) + "</system-out>"
          : fmt::format("<failure message=\"{}\">{}</failure>",
                        xml_escaped(details.substr(0, details.find('\n'))), xml_escaped(details));
  return tag + ">\n      " + content + "\n    </testcase>\n";
}

/// Returns the file's part of the JUnit report.
std::string run_case_file(const check::CaseFile& file, const TestOptions& options,
                          check::CaseRunner& runner, TestReport& report) {
  const size_t cases_before = report.cases.size();
  const size_t failed_before = report.count("failed");
  std::vector<std::optional<check::CaseVerdict>> verdicts;
  std::vector<check::Edit> edits;
  std::string junit;
  for (const check::Case& one : file.cases) {
    verdicts.emplace_back();
    if (!is_chosen(one, options)) continue;
    const check::CaseVerdict& verdict = verdicts.back().emplace(runner.run(one));
    std::ranges::copy(verdict.edits, std::back_inserter(edits));
    const CaseResult& result = report.cases.emplace_back(case_result(one, verdict));
    if (options.on_case) options.on_case(result);
    junit += junit_case(result);
  }
  if (options.update) {
    std::ranges::copy(check::raise_edition(file, verdicts), std::back_inserter(edits));
  }
  if (!edits.empty()) {
    FileGuard guard;
    guard.allow_updates();
    write_file(file.source->name, check::edited(file, std::move(edits)));
  }
  return fmt::format("  <testsuite name=\"{}\" tests=\"{}\" failures=\"{}\">\n{}  </testsuite>\n",
                     check::xml_escaped(file.source->name), report.cases.size() - cases_before,
                     report.count("failed") - failed_before, junit);
}

/// Lists the rules in `names`, and in the report's text under a title, a line for each file.
void add_gap(TestReport& report, std::string_view title, const std::vector<RulePtr>& rules,
             std::vector<std::string>& names) {
  if (rules.empty()) return;
  report.gaps += fmt::format("{} ({}):", title, rules.size());
  std::string last;
  for (const RulePtr& rule : rules) {
    const std::string file = rule->origin().substr(0, rule->origin().rfind(':'));
    report.gaps += (file == last ? ", " : "\n  " + file + ": ") + names.emplace_back(rule->name);
    last = file;
  }
  report.gaps += "\n";
}

TestReport run_cases(const std::vector<std::string>& paths, const TestOptions& options) {
  check::CaseRunner runner(options.update, parts::typo_policy(options.strict));
  const std::vector<check::CaseFile> files = read_case_files(paths);
  for (const check::CaseFile& file : files) {
    for (const check::Case& one : file.cases) {
      // Rules that do not load fail only their own cases, unless the run is strict.
      if (options.strict && is_chosen(one, options)) runner.rules_of(one);
    }
  }
  TestReport report;
  std::string suites;
  for (const check::CaseFile& file : files) suites += run_case_file(file, options, runner, report);
  if (report.cases.empty()) throw xqopt::Error("", "there is no such case");
  report.junit = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      "<testsuites tests=\"{}\" failures=\"{}\">\n{}</testsuites>\n",
      report.cases.size(), report.count("failed"), suites);
  report.junit = name_in_guide(report.junit);  // The names of files may not be UTF-8.
  add_gap(report, "Rules that no case fires", runner.never_fired(), report.never_fired);
  add_gap(report, "Guarded rules with no near miss", runner.without_near_miss(),
          report.without_near_miss);
  return report;
}

}  // namespace

TestReport Workbench::test(const std::vector<std::string>& paths,
                           const TestOptions& options) const {
  return bench_->call([&] { return run_cases(paths, options); });
}

size_t TestReport::count(std::string_view verdict) const {
  return std::ranges::count(cases, verdict, &CaseResult::verdict);
}

std::string TestReport::summary() const {
  std::string text = fmt::format("{} passed, {} failed", count("passed"), count("failed"));
  if (count("outdated") > 0) text += fmt::format(", {} outdated", count("outdated"));
  if (const auto updated = std::ranges::count_if(cases, &CaseResult::updated)) {
    text += fmt::format(", {} updated", updated);
  }
  return text;
}

}  // namespace xqopt::api
