#include <fmt/core.h>

#include "rules/engine/checking/case_file.h"
#include "rules/engine/checking/differential.h"
#include "runtime/base/error.h"
#include "runtime/base/files.h"
#include "tools/xqopt/progress.h"
#include "tools/xqopt/rule_choice.h"
#include "tools/xqopt/search_options.h"
#include "tools/xqopt/text.h"

namespace xqopt::cli {
namespace {

std::vector<RuleSet> rule_sets_to_fuzz(const Arguments& arguments) {
  const RuleChoice choice(arguments);
  if (!arguments.has("--algebra") && (arguments.has("--rules") || arguments.has("--disable"))) {
    return {choice.load()};
  }
  std::vector<RuleSet> sets;
  for (const Algebra* algebra : listed_algebras(arguments)) {
    sets.push_back(choice.load(algebra->name));
  }
  return sets;
}

Status run_fuzz(const Arguments& arguments) {
  check::FuzzOptions options{rule_sets_to_fuzz(arguments), chosen_seed(arguments)};
  const size_t pairs = arguments.positive_number("--pairs", options.queries * options.documents);
  options.queries = (pairs + options.documents - 1) / options.documents;
  options.most_failures = arguments.positive_number("--failures", options.most_failures);
  options.jobs = chosen_jobs(arguments);
  options.exports = arguments.has("--export");
  options.progress = [&](size_t done) {
    show_progress(fmt::format("{} of {} queries", done, options.queries));
  };
  const check::FuzzSummary summary = check::fuzz(options);
  clear_progress();

  const std::optional<std::string> cases = arguments.value("--save-case");
  for (const check::FuzzFailure& failure : summary.failures) {
    write_output(fmt::format("{}\n{}\n", failure.title, prefixed(failure.report, "  ")));
    if (cases && !failure.case_body.empty()) {
      check::append_case(*cases, failure.title, rule_fields(arguments, *cases) + failure.case_body);
    }
  }
  if (options.exports) write_file(*arguments.value("--export"), summary.exported);
  std::string names;
  for (const RuleSet& rules : options.rule_sets) {
    names += (names.empty() ? "" : ", ") + rules.signature->name;
  }
  write_output(fmt::format(
      "{} in {} pairs of query and document ({} without error, {} not empty), {} firings, in {}\n",
      summary.failures.empty() ? "no difference" : counted(summary.failures.size(), "failure"),
      summary.pairs, summary.with_result, summary.with_items, summary.firings, names));
  return summary.failures.empty() ? kFine : kNegativeVerdict;
}

}  // namespace

Command fuzz_command() {
  return {"fuzz", "", "Compare the algebras with Core on generated queries",
          Options{{"-a,--algebra", "NAME,...", "The algebras to test (default: all)"}} +
              rule_options() +
              Options{{"-n,--pairs", "N", "Pairs of query and document (default 2000)"},
                      seed_option(),
                      jobs_option(),
                      {"--failures", "N", "Stop after N failures (default 5)"},
                      {"--save-case", "FILE", "Add the failures to a file of regression cases"},
                      {"--export", "FILE", "Write the pairs with Core's results, for an oracle"}},
          run_fuzz};
}

}  // namespace xqopt::cli
