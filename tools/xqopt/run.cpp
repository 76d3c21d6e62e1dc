#include <fmt/core.h>
#include <unistd.h>

#include "algebra/registry.h"
#include "runtime/base/error.h"
#include "runtime/base/files.h"
#include "runtime/serialize/serializer.h"
#include "runtime/value/heap.h"
#include "tools/xqopt/engine.h"
#include "tools/xqopt/progress.h"
#include "tools/xqopt/stopwatch.h"
#include "tools/xqopt/verify.h"

namespace xqopt::cli {
namespace {

/// A line end is no part of the result, but a prompt should not follow on the same line.
void end_line_on_terminal() {
  if (isatty(STDOUT_FILENO) != 0) write_output("\n");
}

void write_result(Items result, const Arguments& arguments) {
  clear_progress();
  if (const auto path = arguments.value("--output")) return write_file(*path, serialize(result));
  serialize(result, write_output);
  end_line_on_terminal();
}

/// With --verify, the engine must also agree with the plan as it runs here.
Status run_elsewhere(const Input& input, const Rewritten& rewritten, const Arguments& arguments) {
  Heap heap;
  const Heap::Scope scope(heap);
  Stopwatch stopwatch(arguments.has("--time"));
  const std::string result = run_on_engine(rewritten.plan(), *input.source, arguments);
  clear_progress();
  stopwatch.lap("engine");
  if (arguments.has("--verify")) {
    DynamicContext context = make_context(*input.source, arguments);
    if (!verify(input, rewritten, context, arguments)) return kNegativeVerdict;
    if (serialize(compile(rewritten.plan()).run(context)) != result) {
      report("the engine's result differs from that of the plan\n");
      return kNegativeVerdict;
    }
  }
  if (const auto path = arguments.value("--output")) {
    write_file(*path, result);
  } else {
    write_output(result);
    end_line_on_terminal();
  }
  return kFine;
}

Status run_plan(const Arguments& given) {
  Arguments arguments = given;
  arguments.imply("--algebra", algebra_of_engine(arguments));
  const Input input = read_input(arguments);
  const bool verified = arguments.has("--verify");
  if (arguments.has("--save-case") && !verified) throw Error("", "--save-case needs --verify");
  const Rewritten rewritten = rewrite(input, arguments, verified);
  if (arguments.has("--engine")) return run_elsewhere(input, rewritten, arguments);
  for (const Option& option : engine_options()) {
    if (arguments.has(option.key())) throw Error("", option.key() + " needs --engine");
  }
  EvaluationOptions options;
  options.progress = [](uint64_t steps) {
    show_progress(fmt::format("{} million steps", steps / 1'000'000));
  };
  const CompiledPlan compiled = compile(rewritten.plan(), options);

  Heap heap;
  const Heap::Scope scope(heap);
  Stopwatch stopwatch(arguments.has("--time"));
  DynamicContext context = make_context(*input.source, arguments);
  stopwatch.lap("load");
  check_variables(input.plan, context);
  if (verified && !verify(input, rewritten, context, arguments)) return kNegativeVerdict;
  write_result(compiled.run(context), arguments);
  stopwatch.lap("evaluate");
  return kFine;
}

}  // namespace

Command run_command() {
  return {"run", "INPUT", "Evaluate the optimized plan",
          input_options() + rule_options() + rewrite_options() + context_options() +
              verify_options() + engine_options() +
              Options{{"-o,--output", "FILE", "Write the result to a file"}},
          run_plan};
}

}  // namespace xqopt::cli
