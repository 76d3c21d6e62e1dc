#include <fmt/core.h>

#include "runtime/base/error.h"
#include "tools/xqopt/options.h"
#include "tools/xqopt/output.h"
#include "tools/xqopt/watch.h"

namespace xqopt::cli {
namespace {

Status status_of(const api::Comparison& comparison) {
  const std::optional<api::Error> error = comparison.core_error();
  if (error) return error->is_limit ? kLimitReached : kBadInput;
  if (!comparison.differences().empty()) return kNegativeVerdict;
  for (const api::ComparedAlgebra& algebra : comparison.algebras()) {
    if (algebra.run && algebra.run->stopped) return kLimitReached;
  }
  return kFine;
}

void write_comparison(const api::Comparison& comparison, const Output& output) {
  if (output.kind == Output::Kind::Page) return output.write(comparison.page());
  if (output.kind == Output::Kind::Picture) {
    return output.is_folder ? output.write_each(comparison.render_each(output.format))
                            : output.write(comparison.render(output.format));
  }
  const std::string format = output.emit.empty() ? "table" : output.emit;
  output.is_folder ? output.write_each(comparison.emit_each(format))
                   : output.write(comparison.emit(format));
}

/// Puts the others into `options`.
api::Input first_of_inputs(Arguments arguments, api::CompareOptions& options) {
  const size_t own = arguments.has("--expression") ? 0 : 1;
  for (size_t i = own; i < arguments.operands.size(); ++i) {
    options.others.push_back(input_file(arguments.operands[i]));
  }
  arguments.operands.resize(std::min(own, arguments.operands.size()));
  return chosen_input(arguments);
}

Status compare_once(const api::Workbench& workbench, const Arguments& arguments) {
  const Output output = chosen_output(arguments);
  if (!output.emit.empty() && output.emit != "json" && output.emit != "latex" &&
      output.emit != "plan") {
    throw Error("", fmt::format("xqopt compare writes json, latex or plan, not '{}'", output.emit));
  }
  api::CompareOptions options{chosen_rewriting(arguments)};
  options.algebras = take_algebras(options);
  options.keep_firings = output.kind == Output::Kind::Page;
  options.analyze = arguments.has("--analyze");
  options.time_limit = chosen_time_limit(arguments);
  options.on_optimized = [&](const api::Optimization& done) { report_rewriting(done, arguments); };
  options.against = chosen_rule_sets(arguments);
  const api::Comparison comparison =
      workbench.compare(first_of_inputs(arguments, options), options);
  if (const auto error = comparison.core_error()) report(error->what());
  report(comparison.differences());
  write_comparison(comparison, output);
  return status_of(comparison);
}

Status run_compare(const api::Workbench& workbench, const Arguments& arguments) {
  chosen_output(arguments);
  return run_watched(workbench, arguments, compare_once);
}

}  // namespace

Command compare_command() {
  Options options =
      input_options() + rule_options() + rewrite_options() + context_options() + output_options() +
      analyze_options() + watch_options() +
      Options{{"--against", "RULES,...", "Compare the rules with this set, or with none", true},
              {"--emit", "json|latex|plan", "The text format to write in place of the table"}};
  for (Option& option : options) {
    if (option.key() == "--algebra") {
      option = {option.names, "NAME,...", "The algebras to compare (default all)"};
    }
    if (option.key() == "--analyze") {
      option.help = "Run the plans, as -c does, and draw rows and times on them";
    }
  }
  std::erase_if(options, [](const Option& option) { return option.key() == "--why-not"; });
  return {"compare", "INPUT...",  "Set algebras, plans or rule sets side by side",
          options,   run_compare, planned_output};
}

}  // namespace xqopt::cli
