#include <fmt/core.h>

#include "rules/engine/checking/case_file.h"
#include "rules/engine/checking/differential.h"
#include "tools/api/bench.h"
#include "tools/api/parts/listening.h"
#include "tools/api/parts/rule_choice.h"
#include "tools/api/parts/text.h"

namespace xqopt::api {
namespace {

std::vector<RuleSet> rule_sets_to_fuzz(const FuzzOptions& options) {
  const std::vector<const Algebra*> listed = parts::listed_algebras(options.algebras);
  const parts::RuleChoice choice(options);
  const bool chooses_rules = options.algebra || !options.rules.empty() ||
                             !options.rule_texts.empty() || !options.disable.empty();
  if (options.algebras.empty() && chooses_rules) return {choice.load()};
  std::vector<RuleSet> sets;
  for (const Algebra* algebra : listed) sets.push_back(choice.load(algebra->designation()));
  return sets;
}

FuzzReport fuzz_algebras(const FuzzOptions& given) {
  if (given.save_case) parts::require_case_file(given, *given.save_case);
  check::FuzzOptions options{rule_sets_to_fuzz(given), given.seed};
  if (given.pairs) options.queries = (*given.pairs + options.documents - 1) / options.documents;
  options.most_failures = given.max_failures.value_or(options.most_failures);
  options.jobs = given.jobs;
  options.exports = given.export_pairs;
  options.progress = [&](size_t done) {
    parts::show_progress(fmt::format("{} of {} queries", done, options.queries));
  };
  const check::FuzzSummary summary = check::fuzz(options);

  FuzzReport report{.pairs = summary.pairs,
                    .with_result = summary.with_result,
                    .with_items = summary.with_items,
                    .firings = summary.firings,
                    .exported = summary.exported};
  for (const check::FuzzFailure& failure : summary.failures) {
    report.failures.push_back({failure.title, failure.report});
    report.report += fmt::format("{}\n{}\n", failure.title, parts::prefixed(failure.report, "  "));
    if (given.save_case && !failure.case_body.empty()) {
      check::append_case(*given.save_case, failure.title,
                         parts::rule_fields(given, *given.save_case) + failure.case_body);
    }
  }
  std::string names;
  for (const RuleSet& rules : options.rule_sets) {
    names += (names.empty() ? "" : ", ") + report.algebras.emplace_back(rules.signature->name);
  }
  report.report += fmt::format(
      "{} in {} pairs of query and document ({} without error, {} not empty), {} firings, in {}\n",
      summary.failures.empty() ? "no difference"
                               : parts::counted(summary.failures.size(), "failure"),
      summary.pairs, summary.with_result, summary.with_items, summary.firings, names);
  return report;
}

}  // namespace

FuzzReport Workbench::fuzz(const FuzzOptions& options) const {
  return bench_->call([&] { return fuzz_algebras(options); });
}

}  // namespace xqopt::api
