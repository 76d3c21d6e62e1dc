#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "rules/engine/checking/case_runner.h"
#include "rules/engine/checking/xml_tree.h"
#include "runtime/base/error.h"
#include "runtime/base/files.h"
#include "tools/xqopt/command.h"
#include "tools/xqopt/text.h"

namespace xqopt::cli {
namespace {

std::vector<check::CaseFile> read_case_files(const std::vector<std::string>& operands) {
  if (operands.empty()) throw Error("", "no input; give .cases files, or folders that hold some");
  std::vector<check::CaseFile> files;
  for (const std::string& operand : operands) {
    std::vector<std::string> paths;
    if (std::filesystem::is_directory(operand)) {
      for (const auto& entry : std::filesystem::recursive_directory_iterator(operand)) {
        if (entry.path().extension() == ".cases") paths.push_back(entry.path());
      }
      if (paths.empty()) throw Error("", fmt::format("{} holds no .cases file", operand));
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

struct CaseTally {
  size_t cases = 0;
  size_t failed = 0;
  size_t updated = 0;
  std::string junit;
};

void run_case_file(const check::CaseFile& file, const std::string& filter,
                   check::CaseRunner& runner, CaseTally& tally) {
  const std::string name = check::xml_escaped(file.source->name);
  const CaseTally before{tally.cases, tally.failed};
  std::vector<check::Edit> edits;
  std::string junit;
  for (const check::Case& one : file.cases) {
    if (one.name.find(filter) == std::string::npos) continue;
    const check::CaseVerdict verdict = runner.run(one);
    ++tally.cases;
    junit += fmt::format(R"(    <testcase classname="{}" name="{}" file="{}" line="{}")", name,
                         check::xml_escaped(one.name), name, one.range.line());
    edits.insert(edits.end(), verdict.edits.begin(), verdict.edits.end());
    tally.updated += verdict.edits.empty() ? 0 : 1;
    if (verdict.failures.empty()) {
      junit += "/>\n";
      continue;
    }
    ++tally.failed;
    std::string details;
    for (const std::string& failure : verdict.failures) details += failure;
    write_output(fmt::format("{}:{}: FAILED {}\n{}\n", file.source->name, one.range.line(),
                             one.name, prefixed(details, "  ")));
    junit += fmt::format(">\n      <failure message=\"{}\">{}</failure>\n    </testcase>\n",
                         check::xml_escaped(details.substr(0, details.find('\n'))),
                         check::xml_escaped(details));
  }
  if (!edits.empty()) write_file(file.source->name, check::edited(file, std::move(edits)));
  tally.junit +=
      fmt::format("  <testsuite name=\"{}\" tests=\"{}\" failures=\"{}\">\n{}  </testsuite>\n",
                  name, tally.cases - before.cases, tally.failed - before.failed, junit);
}

/// The rules under a title, a line for each file.
std::string rules_by_file(std::string_view title, const std::vector<RulePtr>& rules) {
  if (rules.empty()) return "";
  std::string text = fmt::format("{} ({}):", title, rules.size());
  std::string last;
  for (const RulePtr& rule : rules) {
    const std::string file = rule->origin().substr(0, rule->origin().rfind(':'));
    text += (file == last ? ", " : "\n  " + file + ": ") + rule->name;
    last = file;
  }
  return text + "\n";
}

Status run_cases(const Arguments& arguments) {
  check::CaseRunner runner(arguments.has("--update"));
  const std::optional<std::string> filter = arguments.value("--only");
  CaseTally tally;
  for (const check::CaseFile& file : read_case_files(arguments.operands)) {
    run_case_file(file, filter.value_or(""), runner, tally);
  }
  if (tally.cases == 0) throw Error("", "there is no such case");
  if (const auto path = arguments.value("--junit")) {
    write_file(*path, fmt::format("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                                  "<testsuites tests=\"{}\" failures=\"{}\">\n{}</testsuites>\n",
                                  tally.cases, tally.failed, tally.junit));
  }
  const std::string gaps =
      rules_by_file("Rules that no case fires", runner.never_fired()) +
      rules_by_file("Guarded rules with no near miss", runner.without_near_miss());
  const bool needs_coverage = arguments.has("--require-coverage");
  if (!filter || needs_coverage) write_output(gaps);
  write_output(fmt::format("{} passed, {} failed{}\n", tally.cases - tally.failed, tally.failed,
                           tally.updated == 0 ? "" : fmt::format(", {} updated", tally.updated)));
  return tally.failed > 0 || (needs_coverage && !gaps.empty()) ? kNegativeVerdict : kFine;
}

}  // namespace

Command test_command() {
  return {
      "test",
      "PATH...",
      "Run regression cases",
      {{"--update", "", "Fill in or rewrite the expected plans, and fill in results marked ?"},
       {"--only", "TEXT", "Run the cases whose names contain this"},
       {"--junit", "FILE", "Write a JUnit report"},
       {"--require-coverage", "", "Fail if a rule never fires, or a guarded one has no near miss"}},
      run_cases};
}

}  // namespace xqopt::cli
