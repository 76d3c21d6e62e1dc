#include "tools/xqopt/analyze.h"
#include "tools/xqopt/emit.h"
#include "tools/xqopt/output.h"
#include "tools/xqopt/watch.h"

namespace xqopt::cli {
namespace {

using Analyses = std::vector<StageAnalysis>;

/// Without --analyze, a page does not wait long for the plans that the rules have yet to improve.
constexpr double kSecondsForPageStage = 0.2;

void write_text(const Rewritten& rewritten, const std::vector<Stage>& stages,
                const Analyses& analyses, Arguments arguments, const Output& output) {
  if (output.is_folder) {
    arguments.options.erase("--steps");
    std::vector<std::pair<std::string, std::string>> files;
    for (const Stage& stage : stages) {
      files.emplace_back(stage.title, emit({{.stages = {stage}}}, arguments));
    }
    output.write_each(files);
  } else if (!analyses.empty() && output.emit == "json") {
    return output.write(with_analysis(emit(rewritten, arguments), analyses));
  } else {
    output.write(emit(rewritten, arguments));
  }
  if (!analyses.empty()) report("\n" + analysis_text(analyses));
}

void write_picture(const std::vector<Stage>& stages, const Analyses& analyses,
                   const Output& output) {
  std::vector<render::Panel> panels = render::stage_panels(stages);
  for (render::Panel& panel : panels) {
    for (const StageAnalysis& analysis : analyses) {
      if (analysis.measurement.plan.root != panel.plan) continue;
      render::PlanNotes run = analysis.notes();
      panel.captions.push_back(run.summary + (run.gain.empty() ? "" : ", gain " + run.gain));
      panel.notes = std::move(run.notes);
      break;
    }
  }
  output.draw(panels);
}

void write_page(const Input& input, const Rewritten& rewritten, const Analyses& analyses,
                const Output& output) {
  render::History history{input.plan, rewritten.firings};
  for (const StageAnalysis& analysis : analyses) history.runs.push_back(analysis.notes());
  output.write(render::to_page(input.source, {&history, 1}));
}

Status optimize_once(const Arguments& arguments, FilesRead& files) {
  const Output output = chosen_output(arguments);
  const bool is_page = output.kind == Output::Kind::Page;
  const Input input = read_input(arguments);
  files.add(input);
  const Rewritten rewritten = rewrite(input, arguments, is_page || arguments.has("--steps"));

  std::optional<Testbed> testbed;
  Analyses analyses;
  if (const bool asked = arguments.has("--analyze");
      asked || (is_page && arguments.has("--context"))) {
    check_variables(input.plan, testbed.emplace(*input.source, arguments).context());
    analyses = analyze(*testbed, rewritten.optimization.stages,
                       asked ? std::nullopt : std::optional(kSecondsForPageStage));
    if (asked) analyses.back().measurement.raise_error();
  }

  if (is_page) {
    write_page(input, rewritten, analyses, output);
    return kFine;
  }
  const std::vector<Stage> stages =
      arguments.has("--steps") ? rewritten.steps() : rewritten.optimization.stages;
  if (output.kind == Output::Kind::Picture) {
    write_picture(stages, analyses, output);
  } else {
    write_text(rewritten, stages, analyses, arguments, output);
  }
  return kFine;
}

Status run_optimize(const Arguments& arguments) {
  // A fault in these options ends even a watch. `-o FILE.sql` means all that `--emit sql` does.
  const Output output = chosen_output(arguments);
  Arguments completed = arguments;
  completed.imply("--emit", output.emit);
  completed.imply("--algebra", algebra_of_emitter(completed));
  return run_watched(completed, optimize_once);
}

}  // namespace

Command optimize_command() {
  return {"", "INPUT",
          "Optimize a query or a plan and print the final plan. INPUT is a file, or - for standard "
          "input.",
          input_options() + rule_options() + rewrite_options() + context_options() +
              output_options() + analyze_options() + watch_options() +
              Options{{"--steps", "", "Make a stage of each firing"},
                      {"--emit", emit_formats(), "The text format to write"},
                      {"--dialect", "sqlite|postgresql", "The SQL that --emit sql writes"}},
          run_optimize};
}

}  // namespace xqopt::cli
