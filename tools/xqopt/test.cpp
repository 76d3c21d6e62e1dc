#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "rules/engine/checking/case_runner.h"
#include "rules/engine/checking/xml_tree.h"
#include "runtime/base/error.h"
#include "runtime/base/files.h"
#include "tools/xqopt/rule_choice.h"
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

bool is_chosen(const check::Case& one, const Arguments& arguments) {
  return one.name.find(arguments.value("--only").value_or("")) != std::string::npos;
}

struct CaseTally {
  size_t cases = 0;
  size_t failed = 0;
  size_t outdated = 0;
  size_t updated = 0;
  std::string junit;
};

/// Prints what is wrong with a case, and returns what its JUnit element holds.
std::string report_case(const check::Case& one, const check::CaseVerdict& verdict) {
  const bool failed = !verdict.failures.empty();
  std::string details;
  for (const std::string& part : failed ? verdict.failures : verdict.outdated) details += part;
  if (details.empty()) return "";
  write_output(fmt::format("{}:{}: {} {}\n{}\n", one.range.source->name, one.range.line(),
                           failed ? "FAILED" : "outdated", one.name, prefixed(details, "  ")));
  if (!failed) return "<system-out>outdated: " + check::xml_escaped(details) + "</system-out>";
  return fmt::format("<failure message=\"{}\">{}</failure>",
                     check::xml_escaped(details.substr(0, details.find('\n'))),
                     check::xml_escaped(details));
}

void run_case_file(const check::CaseFile& file, const Arguments& arguments,
                   check::CaseRunner& runner, CaseTally& tally) {
  const std::string name = check::xml_escaped(file.source->name);
  const CaseTally before{tally.cases, tally.failed};
  std::vector<std::optional<check::CaseVerdict>> verdicts;
  std::vector<check::Edit> edits;
  std::string junit;
  for (const check::Case& one : file.cases) {
    if (!is_chosen(one, arguments)) {
      verdicts.emplace_back();
      continue;
    }
    const check::CaseVerdict& verdict = verdicts.emplace_back().emplace(runner.run(one));
    ++tally.cases;
    tally.failed += verdict.failures.empty() ? 0 : 1;
    tally.outdated += verdict.outdated.empty() ? 0 : 1;
    tally.updated += verdict.edits.empty() ? 0 : 1;
    std::ranges::copy(verdict.edits, std::back_inserter(edits));
    const std::string content = report_case(one, verdict);
    junit += fmt::format(R"(    <testcase classname="{}" name="{}" file="{}" line="{}")", name,
                         check::xml_escaped(one.name), name, one.range.line());
    junit += content.empty() ? "/>\n" : ">\n      " + content + "\n    </testcase>\n";
  }
  if (arguments.has("--update")) {
    std::ranges::copy(check::raise_edition(file, verdicts), std::back_inserter(edits));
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
  check::CaseRunner runner(arguments.has("--update"), typo_policy(arguments));
  const std::optional<std::string> filter = arguments.value("--only");
  CaseTally tally;
  const std::vector<check::CaseFile> files = read_case_files(arguments.operands);
  for (const check::CaseFile& file : files) {
    for (const check::Case& one : file.cases) {
      // Rules that do not load fail only their own cases, unless the run is strict.
      if (arguments.has("--strict") && is_chosen(one, arguments)) runner.rules_of(one);
    }
  }
  for (const check::CaseFile& file : files) run_case_file(file, arguments, runner, tally);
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
  std::string summary = fmt::format("{} passed, {} failed",
                                    tally.cases - tally.failed - tally.outdated, tally.failed);
  if (tally.outdated > 0) summary += fmt::format(", {} outdated", tally.outdated);
  if (tally.updated > 0) summary += fmt::format(", {} updated", tally.updated);
  write_output(summary + "\n");
  return tally.failed > 0 || (needs_coverage && !gaps.empty()) ? kNegativeVerdict : kFine;
}

}  // namespace

Command test_command() {
  return {
      "test",
      "PATH...",
      "Run regression cases",
      {{"--update", "",
        "Write the expected plans and results marked ?, and migrate outdated cases"},
       {"--only", "TEXT", "Run the cases whose names contain this"},
       {"--junit", "FILE", "Write a JUnit report"},
       {"--require-coverage", "", "Fail if a rule never fires, or a guarded one has no near miss"},
       strict_option()},
      run_cases};
}

}  // namespace xqopt::cli
