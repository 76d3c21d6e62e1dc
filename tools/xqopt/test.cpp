#include "runtime/base/files.h"
#include "tools/xqopt/options.h"

namespace xqopt::cli {
namespace {

Status run_test(const api::Workbench& workbench, const Arguments& arguments) {
  const api::TestReport result = workbench.test(
      arguments.operands, {.update = arguments.has("--update"),
                           .only = arguments.value("--only").value_or(""),
                           .strict = arguments.has("--strict"),
                           .on_case = [](const api::CaseResult& one) { print(one.report); }});
  if (const auto path = arguments.value("--junit")) write_file(*path, result.junit);
  const bool needs_coverage = arguments.has("--require-coverage");
  if (!arguments.has("--only") || needs_coverage) print(result.gaps);
  print(result.summary() + "\n");
  return result.ok() && (!needs_coverage || result.gaps.empty()) ? kFine : kNegativeVerdict;
}

std::vector<PlannedOutput> outputs_of_test(const Arguments& arguments) {
  return planned(arguments, "--junit", {.kinds = {FileKind::Report}});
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
      run_test,
      outputs_of_test};
}

}  // namespace xqopt::cli
