#include "tools/api/parts/column.h"

#include <fmt/core.h>

#include <algorithm>

#include "algebra/registry.h"
#include "algebra/term/printer.h"
#include "tools/api/parts/blame.h"
#include "tools/api/parts/table.h"
#include "tools/api/parts/text.h"
#include "tools/render/diagram.h"
#include "tools/render/latex.h"

namespace xqopt::parts {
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

const char* verdict_title(const Column& column) {
  return column.is_against_core ? "equals Core" : "equals the first";
}

std::string verdict_text(const Column& column) {
  if (!column.difference) return "unknown";
  return *column.difference == check::Difference::None
             ? "yes"
             : fmt::format("NO: {}", check::name_of(*column.difference));
}

}  // namespace

std::vector<Column::Figure> figures_of(const Optimization& optimization,
                                       const std::vector<Stage>& translation) {
  const Plan& plan = optimization.plan();
  const Stage& canonical = translation.empty() ? optimization.stages.front() : translation.front();
  return {{"operators_before", "operators before",
           count_operators(optimization.stages.front().plan.root)},
          {"operators_after", "operators after", count_operators(plan.root)},
          {"joins", "joins", count_with_trait(plan.root, "join")},
          {"dependent_evaluations", "dependent evaluations", count_dependent_evaluations(plan)},
          {"pattern_matches", "pattern matches", count_with_trait(plan.root, "pattern")},
          {"outside", "outside the algebra", count_with_trait(plan.root, "outside")},
          {"firings", "rules fired", optimization.firings},
          {"operators_canonical", "canonical operators", count_operators(canonical.plan.root)},
          {"translation_firings", "rules in translating",
           translation.empty() ? 0 : translation.size() - 1}};
}

render::Table comparison_table(const std::vector<Column>& columns) {
  render::Table table;
  const auto add_row = [&](std::string_view title, const auto& cell) {
    table.push_back({std::string(title)});
    for (const Column& column : columns) table.back().push_back(cell(column));
  };
  add_row("", [](const Column& column) { return column.title; });
  for (size_t i = 0; i < columns.front().figures.size(); ++i) {
    add_row(columns.front().figures[i].title,
            [&](const Column& column) { return std::to_string(column.figures[i].value); });
  }
  add_row("expected growth",
          [](const Column& column) { return growth_text(column.plan).value_or("?"); });
  if (!columns.front().run) return table;
  // The formulas of two algebras need not have the same unit.
  if (columns.front().title != columns.front().algebra) {
    add_row("estimated cost", [](const Column& column) { return cost_text(column.run->cost); });
  }
  add_row("run time", [](const Column& column) { return column.run->measurement.time_text(); });
  add_row("intermediate rows",
          [](const Column& column) { return column.run->measurement.rows_text(); });
  add_row(verdict_title(columns.front()), verdict_text);
  return table;
}

std::vector<render::Panel> comparison_panels(const std::vector<Column>& columns, bool with_notes) {
  std::vector<render::Panel> panels;
  for (const Column& column : columns) {
    const Plan& plan = column.plan;
    render::Panel& panel = panels.emplace_back(
        render::Panel{column.title, {render::title_of(*plan.signature)}, plan.root});
    std::string figures;
    for (const Column::Figure& figure : column.figures) {
      if (figure.key == "operators_before" || figure.key == "operators_canonical") continue;
      std::string entry = fmt::format("{}: {}", figure.title, figure.value);
      for (size_t at = 0; (at = entry.find(' ')) != std::string::npos;) {
        entry.replace(at, 1, "\u00A0");
      }
      if (figure.value > 0) figures += (figures.empty() ? "" : ", ") + entry;
    }
    panel.captions.push_back(figures);
    if (column.run && with_notes) {
      panel.notes = column.run->notes().notes;
    } else {
      mark_blame(plan, panel.notes);
    }
    if (!column.run) continue;
    panel.captions.push_back(fmt::format("{}; {}: {}", column.run->summary(), verdict_title(column),
                                         verdict_text(column)));
  }
  return panels;
}

std::string comparison_text(const std::vector<Column>& columns, const std::string& format) {
  if (format == "table") return table_text(comparison_table(columns), 0);
  if (format == "json") return comparison_json(columns);
  if (format == "latex") return render::to_latex(comparison_panels(columns, false));
  if (format != "plan") {
    throw Error("", fmt::format("xqopt compare writes json, latex or plan, not '{}'", format));
  }
  std::string plans;
  for (const Column& column : columns) {
    plans += (plans.empty() ? "" : "\n") + to_text(column.plan);
  }
  return plans;
}

}  // namespace xqopt::parts
