#include <unistd.h>

#include "runtime/base/error.h"
#include "runtime/base/files.h"
#include "tools/xqopt/options.h"
#include "tools/xqopt/progress.h"

namespace xqopt::cli {
namespace {

api::Execution chosen_execution(const Arguments& arguments) {
  api::Execution execution{.engine = arguments.value("--engine"),
                           .as_emitted = arguments.has("--as-emitted"),
                           .reference = arguments.has("--reference")};
  if (arguments.has("--explain")) execution.explain = report;
  return execution;
}

Status run_plan(const api::Workbench& workbench, const Arguments& arguments) {
  api::Execution execution = chosen_execution(arguments);
  const bool verified = arguments.has("--verify");
  api::OptimizeOptions options = chosen_rewriting(arguments);
  options.keep_firings = options.keep_firings || verified;
  if (execution.engine) {
    const std::optional<std::string> implied = api::algebra_of_engine(*execution.engine);
    if (!options.algebra) options.algebra = implied;
  }
  const api::Input input = chosen_input(arguments);
  if (arguments.has("--save-case") && !verified) throw Error("", "--save-case needs --verify");
  const api::Optimization optimization = workbench.optimize(input, options);
  report_rewriting(optimization, arguments);

  const std::optional<std::string> path = arguments.value("--output");
  std::string result;
  execution.write = [&](std::string_view block) { path ? void(result += block) : print(block); };
  if (!verified) {
    optimization.run(options.context, execution);
  } else if (!optimization
                  .verify(options.context, execution, {arguments.value("--save-case"), report})
                  .ok) {
    return kNegativeVerdict;
  }
  clear_progress();
  if (path) {
    write_file(*path, result);
  } else if (isatty(STDOUT_FILENO) != 0) {
    print("\n");  // It is no part of the result, but a prompt should not follow on the same line.
  }
  return kFine;
}

std::vector<PlannedOutput> outputs_of_run(const Arguments& arguments) {
  std::vector<PlannedOutput> outputs =
      planned(arguments, "--output", {.kinds = {FileKind::Document, FileKind::Report}});
  for (PlannedOutput& result : outputs) {
    result.replaces_document =
        arguments.has("--context") && is_same_file(*arguments.value("--context"), result.path);
  }
  return outputs + saved_cases(arguments);
}

}  // namespace

Command run_command() {
  const Options own = {
      {"--reference", "", "Interpret the operators' written meanings, slowly"},
      {"--verify", "", "Compare the plan after each firing with Core, and name a guilty rule"},
      {"--save-case", "FILE", "Add what --verify finds to a file of regression cases"},
      {"--engine", "NAME|URL", "Run the plan in rel on sqlite, sqlite:FILE, postgresql://... or q"},
      {"--explain", "", "Print each SQL statement with the engine's plan for it"},
      {"--as-emitted", "", "Run the SQL as --emit sql writes it, and not table by table"},
      {"-o,--output", "FILE", "Write the result to a file"}};
  return {"run",
          "INPUT",
          "Evaluate the optimized plan",
          input_options() + rule_options() + rewrite_options() + context_options() + own,
          run_plan,
          outputs_of_run};
}

}  // namespace xqopt::cli
