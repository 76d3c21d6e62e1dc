#include "runtime/base/files.h"
#include "tools/xqopt/options.h"

namespace xqopt::cli {
namespace {

Status run_fuzz(const api::Workbench& workbench, const Arguments& arguments) {
  api::FuzzOptions options{chosen_rules(arguments), chosen_search(arguments)};
  options.algebras = take_algebras(options);
  options.pairs = arguments.positive_number("--pairs");
  options.max_failures = arguments.positive_number("--failures");
  options.save_case = arguments.value("--save-case");
  options.export_pairs = arguments.has("--export");
  const api::FuzzReport result = workbench.fuzz(options);
  if (options.export_pairs) write_file(*arguments.value("--export"), result.exported);
  print(result.report);
  return result.failures.empty() ? kFine : kNegativeVerdict;
}

std::vector<PlannedOutput> outputs_of_fuzz(const Arguments& arguments) {
  return planned(arguments, "--export") + saved_cases(arguments);
}

}  // namespace

Command fuzz_command() {
  return {"fuzz",
          "",
          "Compare the algebras with Core on generated queries",
          Options{{"-a,--algebra", "NAME,...", "The algebras to test (default: all)"}} +
              rule_options() +
              Options{{"-n,--pairs", "N", "Pairs of query and document (default 2000)"},
                      seed_option(),
                      jobs_option(),
                      {"--failures", "N", "Stop after N failures (default 5)"},
                      {"--save-case", "FILE", "Add the failures to a file of regression cases"},
                      {"--export", "FILE", "Write the pairs with Core's results, for an oracle"},
                      strict_option()},
          run_fuzz,
          outputs_of_fuzz};
}

}  // namespace xqopt::cli
