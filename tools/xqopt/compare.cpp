#include "tools/xqopt/compare.h"

#include <fmt/core.h>

#include <algorithm>

#include "algebra/guide/operators.h"
#include "algebra/registry.h"
#include "algebra/term/printer.h"
#include "rules/engine/loading/plan_loader.h"
#include "tools/render/diagram.h"
#include "tools/render/latex.h"
#include "tools/xqopt/guide_option.h"
#include "tools/xqopt/output.h"
#include "tools/xqopt/progress.h"
#include "tools/xqopt/table.h"
#include "tools/xqopt/watch.h"

namespace xqopt::cli {
namespace {

/// The nested blocks that may be evaluated for more than one tuple of their operator.
size_t count_dependent_evaluations(const Plan& plan) {
  render::Diagrams diagrams;
  Analysis analysis(inference_of(plan.signature->name));
  std::unordered_set<Term> blocks;
  for_each_occurrence(Occurrence(analysis, plan.root), [&](const Occurrence& occurrence) {
    const Occurrence* parent = occurrence.parent();
    if (parent != nullptr && occurrence.term().is_apply() &&
        parameter_of(parent->term(), occurrence.index()).group == Group::Dependent &&
        occurrence.term().op().attribute("pattern-node").empty() &&
        !occurrence.is_evaluated_at_most_once() && !diagrams.box(occurrence.term()).links.empty()) {
      blocks.insert(occurrence.term());
    }
    return true;
  });
  return blocks.size();
}

std::vector<Column::Figure> figures_of(const Optimization& optimization) {
  const Plan& plan = optimization.plan();
  return {{"operators_before", "operators before",
           count_operators(optimization.stages.front().plan.root)},
          {"operators_after", "operators after", count_operators(plan.root)},
          {"joins", "joins", count_with_trait(plan.root, "join")},
          {"dependent_evaluations", "dependent evaluations", count_dependent_evaluations(plan)},
          {"pattern_matches", "pattern matches", count_with_trait(plan.root, "pattern")},
          {"outside", "outside the algebra", count_with_trait(plan.root, "outside")},
          {"firings", "rules fired", optimization.firings}};
}

/// Runs each final plan, and Core as translated for the reference.
Status run_columns(std::vector<Column>& columns, const Plan& core, const Source& source,
                   const Arguments& arguments) {
  Testbed testbed(source, arguments);
  check_variables(core, testbed.context());
  for (Column& column : columns) {
    column.run = analyze(testbed, column.rewritten.optimization.stages.back());
  }
  const check::Outcome reference = testbed.run(core);
  const check::Runner reference_runner(core, UINT64_MAX);
  Status status = reference.gave_up ? kLimitReached : reference.error ? kBadInput : kFine;
  if (reference.error) report(reference.error->report());
  for (Column& column : columns) {
    const check::Outcome& outcome = column.run->measurement.outcome;
    if (outcome.gave_up && status == kFine) status = kLimitReached;
    if (outcome.gave_up || !reference.has_result()) continue;
    const check::Comparison comparison =
        check::compare(reference_runner, reference,
                       check::Runner(column.rewritten.plan(), UINT64_MAX), testbed.context());
    column.difference = comparison.difference;
    if (!comparison) continue;
    report(comparison.describe("core", column.algebra));
    status = kNegativeVerdict;
  }
  return status;
}

std::string verdict_text(const Column& column) {
  if (!column.difference) return "unknown";
  return *column.difference == check::Difference::None
             ? "yes"
             : fmt::format("NO: {}", check::name_of(*column.difference));
}

render::Table comparison_table(const std::vector<Column>& columns) {
  render::Table table;
  const auto add_row = [&](std::string_view title, const auto& cell) {
    table.push_back({std::string(title)});
    for (const Column& column : columns) table.back().push_back(cell(column));
  };
  add_row("", [](const Column& column) { return column.algebra; });
  for (size_t i = 0; i < columns.front().figures.size(); ++i) {
    add_row(columns.front().figures[i].title,
            [&](const Column& column) { return std::to_string(column.figures[i].value); });
  }
  if (!columns.front().run) return table;
  add_row("run time", [](const Column& column) { return column.run->measurement.time_text(); });
  add_row("intermediate rows",
          [](const Column& column) { return column.run->measurement.rows_text(); });
  add_row("equals Core", verdict_text);
  return table;
}

std::vector<render::Panel> comparison_panels(const std::vector<Column>& columns, bool with_notes) {
  std::vector<render::Panel> panels;
  for (const Column& column : columns) {
    const Plan& plan = column.rewritten.plan();
    render::Panel& panel = panels.emplace_back(
        render::Panel{column.algebra, {render::title_of(*plan.signature)}, plan.root});
    std::string figures;
    for (const Column::Figure& figure : std::span(column.figures).subspan(1)) {
      std::string entry = fmt::format("{}: {}", figure.title, figure.value);
      for (size_t at = 0; (at = entry.find(' ')) != std::string::npos;) {
        entry.replace(at, 1, "\u00A0");
      }
      if (figure.value > 0) figures += (figures.empty() ? "" : ", ") + entry;
    }
    panel.captions.push_back(figures);
    if (!column.run) continue;
    panel.captions.push_back(
        fmt::format("{}; equals Core: {}", column.run->summary(), verdict_text(column)));
    if (with_notes) panel.notes = column.run->notes().notes;
  }
  return panels;
}

std::string comparison_text(const std::vector<Column>& columns, const std::string& format) {
  if (format.empty()) return table_text(comparison_table(columns), 0);
  if (format == "json") return comparison_json(columns);
  if (format == "latex") return render::to_latex(comparison_panels(columns, false));
  std::string plans;
  for (const Column& column : columns) {
    plans += (plans.empty() ? "" : "\n") + to_text(column.rewritten.plan());
  }
  return plans;
}

void write_comparison(const std::vector<Column>& columns, const SourcePtr& query,
                      const Output& output, bool with_notes) {
  if (output.kind == Output::Kind::Picture) {
    return output.draw(comparison_panels(columns, with_notes));
  }
  if (output.kind == Output::Kind::Page) {
    std::vector<render::History> histories;
    for (const Column& column : columns) {
      histories.push_back(
          {column.rewritten.optimization.stages.front().plan, column.rewritten.firings});
      if (column.run) histories.back().runs.push_back(column.run->notes());
    }
    return output.write(render::to_page(query, histories, comparison_table(columns)));
  }
  if (!output.is_folder) return output.write(comparison_text(columns, output.emit));
  std::vector<std::pair<std::string, std::string>> files;
  for (const Column& column : columns) {
    files.emplace_back(column.algebra, comparison_text({column}, output.emit));
  }
  output.write_each(files);
}

Status compare_once(const Arguments& arguments, FilesRead& files) {
  const Output output = chosen_output(arguments);
  if (!output.emit.empty() && output.emit != "json" && output.emit != "latex" &&
      output.emit != "plan") {
    throw Error("", fmt::format("xqopt compare writes json, latex or plan, not '{}'", output.emit));
  }
  const std::vector<const Algebra*> compared = listed_algebras(arguments);
  const std::vector<RuleSet> rules = RuleChoice(arguments).load_for_each(compared);
  const SourcePtr source = input_source(arguments);
  const Plan core = read_core(source, arguments);

  std::vector<Column> columns;
  for (size_t i = 0; i < compared.size(); ++i) {
    const std::string name(compared[i]->name);
    show_progress("rewriting in " + name);
    try {
      Input input{source, core, in_algebra(core, name, source->name), rules[i]};
      if (guided::takes_guides(input.plan)) {
        input.plan = with_chosen_guides(input.plan, *input.source, arguments);
      }
      files.add(input);
      Rewritten rewritten = rewrite(input, arguments, output.kind == Output::Kind::Page);
      std::vector<Column::Figure> figures = figures_of(rewritten.optimization);
      columns.push_back({name, std::move(rewritten), std::move(figures)});
    } catch (Error& error) {
      error.add_note(fmt::format("in algebra {}; -a can leave it out", name));
      throw;
    }
  }
  const bool runs = arguments.has("--context") || arguments.has("--analyze");
  const Status status = runs ? run_columns(columns, core, *source, arguments) : kFine;
  write_comparison(columns, source, output, arguments.has("--analyze"));
  return status;
}

Status run_compare(const Arguments& arguments) {
  chosen_output(arguments);
  return run_watched(arguments, compare_once);
}

}  // namespace

Command compare_command() {
  Options options =
      input_options() + rule_options() + rewrite_options() + context_options() + output_options() +
      analyze_options() + watch_options() +
      Options{{"--emit", "json|latex|plan", "The text format to write in place of the table"}};
  for (Option& option : options) {
    if (option.key() == "--algebra") {
      option = {option.names, "NAME,...", "The algebras to compare (default all)"};
    }
    if (option.key() == "--analyze") {
      option.help = "Run the plans, as -c does, and draw rows and times on them";
    }
  }
  std::erase_if(options, [](const Option& option) { return option.key() == "--why-not"; });
  return {"compare", "INPUT", "Set the algebras side by side", options, run_compare};
}

}  // namespace xqopt::cli
