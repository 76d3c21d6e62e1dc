#include "tools/xqopt/options.h"
#include "tools/xqopt/output.h"
#include "tools/xqopt/watch.h"

namespace xqopt::cli {
namespace {

/// Without --analyze, a page does not wait long for the plans that the rules have yet to improve.
constexpr double kSecondsForPageStage = 0.2;

void write_text(const api::Optimization& result, const Arguments& arguments, const Output& output) {
  const std::string format = output.emit.empty() ? "plan" : output.emit;
  api::EmitOptions options{.context = chosen_context(arguments)};
  options.dialect = arguments.value("--dialect").value_or(options.dialect);
  if (output.is_folder) {
    output.write_each(result.emit_each(format, options, arguments.has("--steps")));
  } else {
    output.write(result.emit(format, options, arguments.has("--steps")));
  }
  // One JSON file holds the measurements itself.
  if (arguments.has("--analyze") && (output.is_folder || format != "json")) {
    report("\n" + result.analysis_text());
  }
}

Status optimize_once(const api::Workbench& workbench, const Arguments& arguments) {
  const Output output = chosen_output(arguments);
  const bool is_page = output.kind == Output::Kind::Page;
  const bool steps = arguments.has("--steps");
  if (arguments.has("--join-graph") && (is_page || output.is_folder || !output.emit.empty())) {
    throw Error("", "--join-graph makes one picture: DOT, or -o FILE.{dot,svg,png,pdf}");
  }
  const api::Input input = chosen_input(arguments);
  api::OptimizeOptions options = chosen_rewriting(arguments);
  options.keep_firings = options.keep_firings || is_page || steps;
  if (!options.algebra && !output.emit.empty()) {
    options.algebra = api::algebra_of_format(output.emit);
  }
  api::Optimization result = workbench.optimize(input, options);
  report_rewriting(result, arguments);

  if (arguments.has("--analyze")) {
    result = result.analyzed(options.context, {chosen_time_limit(arguments)});
  } else if (is_page && options.context.has_document()) {
    result = result.analyzed(options.context, {chosen_time_limit(arguments), kSecondsForPageStage});
  }

  if (arguments.has("--join-graph")) {
    output.write(result.join_graph(output.kind == Output::Kind::Picture ? output.format : "dot"));
  } else if (is_page) {
    output.write(result.page());
  } else if (output.kind == Output::Kind::Text) {
    write_text(result, arguments, output);
  } else if (output.is_folder) {
    output.write_each(result.render_each(output.format, steps));
  } else {
    output.write(result.render(output.format, steps));
  }
  return kFine;
}

Status run_optimize(const api::Workbench& workbench, const Arguments& arguments) {
  // A fault in these options ends even a watch.
  chosen_output(arguments);
  api::algebra_of_format(arguments.value("--emit").value_or("plan"));
  return run_watched(workbench, arguments, optimize_once);
}

}  // namespace

Command optimize_command() {
  std::string formats;
  for (const std::string& format : api::emit_formats()) {
    formats += (formats.empty() ? "" : "|") + format;
  }
  return {"",
          "INPUT",
          "Optimize a query or a plan and print the final plan. INPUT is a file, or - for standard "
          "input.",
          input_options() + rule_options() + rewrite_options() + context_options() +
              output_options() + analyze_options() + watch_options() +
              Options{{"--steps", "", "Make a stage of each firing"},
                      {"--join-graph", "", "Draw the graphs of the joins that were ordered"},
                      {"--emit", formats, "The text format to write"},
                      {"--dialect", "sqlite|postgresql", "The SQL that --emit sql writes"}},
          run_optimize,
          planned_output};
}

}  // namespace xqopt::cli
