#include "tools/xqopt/emit.h"
#include "tools/xqopt/output.h"

namespace xqopt::cli {
namespace {

void write_text(const Rewritten& rewritten, const std::vector<Stage>& stages, Arguments arguments,
                const Output& output) {
  if (!output.emit.empty()) arguments.options["--emit"] = {output.emit};
  if (!output.is_folder) return output.write(emit(rewritten, arguments));
  arguments.options.erase("--steps");
  std::vector<std::pair<std::string, std::string>> files;
  for (const Stage& stage : stages)
    files.emplace_back(stage.title, emit({{.stages = {stage}}}, arguments));
  output.write_each(files);
}

Status run_optimize(const Arguments& arguments) {
  const Output output = chosen_output(arguments);
  const Input input = read_input(input_source(arguments), arguments);
  const Rewritten rewritten = rewrite(input, arguments, arguments.has("--steps"));
  const std::vector<Stage> stages =
      arguments.has("--steps") ? rewritten.steps() : rewritten.optimization.stages;
  if (output.kind == Output::Kind::Text) {
    write_text(rewritten, stages, arguments, output);
  } else {
    output.draw(render::stage_panels(stages));
  }
  return kFine;
}

}  // namespace

Command optimize_command() {
  return {"", "INPUT",
          "Optimize a query or a plan and print the final plan. INPUT is a file, or - for standard "
          "input.",
          input_options() + rule_options() + rewrite_options() + context_options() +
              output_options() +
              Options{{"--steps", "", "Make a stage of each firing"},
                      {"--emit", emit_formats(), "The text format to write"}},
          run_optimize};
}

}  // namespace xqopt::cli
