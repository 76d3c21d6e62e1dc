#include "runtime/base/files.h"
#include "tools/xqopt/emit.h"

namespace xqopt::cli {
namespace {

Status run_optimize(const Arguments& arguments) {
  const Input input = read_input(input_source(arguments), arguments);
  const Rewritten rewritten = rewrite(input, arguments, arguments.has("--steps"));
  write_output(emit(rewritten, arguments));
  return kFine;
}

}  // namespace

Command optimize_command() {
  return {"", "INPUT",
          "Optimize a query or a plan and print the final plan. INPUT is a file, or - for standard "
          "input.",
          input_options() + rule_options() + rewrite_options() + context_options() +
              Options{{"--steps", "", "Make a stage of each firing"},
                      {"--emit", emit_formats(), "The text format to write"}},
          run_optimize};
}

}  // namespace xqopt::cli
