#include <fmt/core.h>

#include "runtime/base/error.h"
#include "tools/xqopt/options.h"

namespace xqopt::cli {
namespace {

Status check_rules(const api::Workbench& workbench, api::CheckOptions options,
                   const Arguments& arguments) {
  options.on_verdict = [](const api::RuleVerdict& verdict) { print(verdict.report); };
  const api::CheckReport result = workbench.check(options);
  const size_t with_terms = options.only.empty() ? 5 : SIZE_MAX;
  for (size_t shown = 0; const api::RuleWarning& warning : result.warnings) {
    const std::string& text = warning.report;
    report(++shown <= with_terms ? text : text.substr(0, text.find('\n') + 1));
  }
  if (result.warnings.size() > with_terms) {
    report("note: --only RULE shows the terms for one rule's warnings\n");
  }
  for (size_t shown = 0; const api::RuleCycle& cycle : result.cycles) {
    if (++shown <= with_terms) report(cycle.report);
  }
  if (result.cycles.size() > with_terms) {
    report(fmt::format("note: xqopt rules --graph lists all {} cycles\n", result.cycles.size()));
  }
  print(result.summary() + "\n");
  const bool lacks_coverage = result.count("untested") > 0 && arguments.has("--require-coverage");
  return result.ok() && !lacks_coverage ? kFine : kNegativeVerdict;
}

Status check_mutants(const api::Workbench& workbench, api::CheckOptions options,
                     uint64_t least_percent) {
  options.on_mutant = [](const api::MutantVerdict& mutant) {
    if (!mutant.refuted) print(mutant.report);
  };
  const api::MutationReport result = workbench.mutate(options);
  print(result.summary() + "\n");
  return result.percent_refuted() < least_percent ? kNegativeVerdict : kFine;
}

Status run_check(const api::Workbench& workbench, const Arguments& arguments) {
  if (arguments.operands.empty()) {
    throw Error("", "no rules; give rule files, shipped families, or default");
  }
  const uint64_t least = arguments.number("--min-score").value_or(90);
  api::CheckOptions options{chosen_rules(arguments), chosen_search(arguments)};
  options.rules = arguments.operands;
  options.only = arguments.values("--only");
  options.instances = arguments.positive_number("--instances");
  options.warnings = !arguments.has("--no-warnings");
  return arguments.has("--mutate") ? check_mutants(workbench, options, least)
                                   : check_rules(workbench, options, arguments);
}

}  // namespace

Command check_command() {
  return {
      "check",
      "RULES...",
      "Search for a counterexample to each rule",
      {{"-a,--algebra", "NAME", "The algebra, if the rules name none"},
       {"--only", "RULE", "Check just this rule or family", true},
       {"-n,--instances", "N", "Instances for a small rule (default 400); a large one gets more"},
       seed_option(),
       jobs_option(),
       {"--no-warnings", "", "Do not look for endless, shadowed and overlapping rules"},
       {"--require-coverage", "", "Fail if a rule stays untested"},
       {"--mutate", "", "Drop each guard in turn, and report how many of these are refuted"},
       {"--min-score", "PERCENT", "Fail --mutate below this score (default 90)"},
       strict_option()},
      run_check};
}

}  // namespace xqopt::cli
