#include "tools/api/parts/analyze.h"

#include <fmt/core.h>

#include <algorithm>

#include "tools/api/parts/blame.h"
#include "tools/api/parts/table.h"
#include "tools/render/diagram.h"

namespace xqopt::parts {
namespace {

std::string row_text(const render::Box& box) {
  std::string text = box.symbol;
  const auto add = [&](const render::Text& part) {
    if (!text.empty() && !part.empty()) text += ' ';
    text += render::plain(part);
  };
  add(box.label);
  for (const render::PatternNode& pattern : box.patterns) add(render::pattern_text(pattern));
  std::ranges::replace(text, '\n', ' ');
  return text;
}

std::vector<OperatorRow> operator_rows(const Measurement& measurement) {
  render::Diagrams diagrams(2 * render::kLabelColumns);
  std::vector<OperatorRow> rows;
  std::vector<size_t> timed_above;  // For each depth, the nearest row above that has a time.
  std::unordered_set<Term> seen;
  std::vector<std::pair<Term, size_t>> pending = {{measurement.plan.root, 0}};
  while (!pending.empty()) {
    const auto [term, depth] = pending.back();
    pending.pop_back();
    const render::Box& box = diagrams.box(term);
    if (box.repeated && depth > 0) continue;
    OperatorRow row{term, depth, row_text(box), !seen.insert(term).second};
    timed_above.resize(depth);
    timed_above.push_back(depth == 0 ? SIZE_MAX : timed_above.back());
    if (const auto found = measurement.profile.find(term);
        !row.is_repeat && found != measurement.profile.end()) {
      row.profile = found->second;
      row.own_milliseconds = static_cast<double>(found->second.nanoseconds) / 1e6;
      if (const size_t above = std::exchange(timed_above.back(), rows.size()); above != SIZE_MAX) {
        rows[above].own_milliseconds =
            std::max(0.0, rows[above].own_milliseconds - row.own_milliseconds);
      }
    }
    for (size_t i = box.links.size(); !row.is_repeat && i-- > 0;) {
      pending.emplace_back(box.links[i].target, depth + 1);
    }
    rows.push_back(std::move(row));
  }
  return rows;
}

std::string figure_text(double figure) {
  return figure < 1e12 ? fmt::format("{:.0f}", figure) : fmt::format("{:.1e}", figure);
}

std::string gain_text(const StageAnalysis& stage) {
  if (!stage.gain) return "";
  return fmt::format("{}{:.{}f}×", stage.gain_is_least ? "> " : "", *stage.gain,
                     *stage.gain < 10 ? 2 : 0);
}

}  // namespace

std::string StageAnalysis::summary() const {
  if (measurement.outcome.gave_up) {
    return "stopped after " + duration_text(measurement.milliseconds);
  }
  if (measurement.outcome.error) return measurement.time_text();
  const size_t items = measurement.outcome.items.size();
  return fmt::format("{} item{} in {}", items, items == 1 ? "" : "s", measurement.time_text());
}

render::PlanNotes StageAnalysis::notes() const {
  render::PlanNotes all{measurement.plan.root, summary(), gain_text(*this)};
  double total = 1e-9;
  for (const OperatorRow& row : rows) total += row.own_milliseconds;
  for (const OperatorRow& row : rows) {
    if (!row.profile) continue;
    std::string text =
        fmt::format("{} row{}", row.profile->rows, row.profile->rows == 1 ? "" : "s");
    if (row.estimate) text += " (est. " + figure_text(row.estimate->rows) + ")";
    if (row.profile->calls != 1) text += fmt::format(" in {} calls", row.profile->calls);
    if (!row.profile->method.empty()) text = fmt::format("{}: {}", row.profile->method, text);
    all.notes[row.term] = {text + ", " + duration_text(row.own_milliseconds),
                           row.own_milliseconds / total};
  }
  mark_blame(measurement.plan, all.notes);
  return all;
}

StageAnalysis analyze(Testbed& testbed, const Stage& stage, std::optional<double> seconds,
                      const cost::CostModel::Replacements& costs) {
  StageAnalysis analysis{stage.title, testbed.measure(stage.plan, seconds)};
  analysis.rows = operator_rows(analysis.measurement);
  const cost::PlanEstimate expected =
      cost::CostModel(testbed.statistics(), costs).estimate(stage.plan);
  analysis.cost = expected.cost;
  for (OperatorRow& row : analysis.rows) {
    if (!row.profile) continue;
    // An operator that no sample has reached is expected not to run.
    const auto own = expected.operators.find(row.term);
    row.estimate = own != expected.operators.end() ? own->second : cost::OperatorEstimate();
  }
  return analysis;
}

std::vector<StageAnalysis> analyze(Testbed& testbed, const std::vector<Stage>& stages,
                                   std::optional<double> seconds_for_earlier,
                                   const cost::CostModel::Replacements& costs) {
  std::vector<StageAnalysis> all(stages.size());
  // The last stage is likely the quickest, and so the one to load the documents.
  for (size_t i = stages.size(); i-- > 0;) {
    all[i] = analyze(testbed, stages[i],
                     i + 1 == stages.size() ? std::nullopt : seconds_for_earlier, costs);
  }
  for (size_t i = 1; i < all.size(); ++i) {
    const Measurement& before = all[i - 1].measurement;
    const Measurement& after = all[i].measurement;
    if (!after.outcome.has_result() || (before.outcome.error && !before.outcome.gave_up)) continue;
    all[i].gain = before.milliseconds / std::max(after.milliseconds, 1e-6);
    all[i].gain_is_least = before.outcome.gave_up;
  }
  return all;
}

std::string analysis_text(const std::vector<StageAnalysis>& stages) {
  constexpr size_t kDeepestIndent = 24;
  render::Table operators = {
      {"rows", "estimate", "calls", "est.calls", "cost", "total/ms", "own/ms", "operator"}};
  const std::optional<Blame> blame = find_blame(stages.back().measurement.plan);
  for (const OperatorRow& row : stages.back().rows) {
    std::string text = std::string(2 * std::min(row.depth, kDeepestIndent), ' ') + row.text +
                       (row.is_repeat ? " (as above)" : "");
    if (row.profile && !row.profile->method.empty()) {
      text += fmt::format(" ({})", row.profile->method);
    }
    if (blame && blame->box == row.term && !row.is_repeat) text += "  ◀ " + blame->text;
    if (!row.profile || !row.estimate) {
      operators.push_back({"", "", "", "", "", "", "", text});
      continue;
    }
    operators.push_back({std::to_string(row.profile->rows), figure_text(row.estimate->rows),
                         std::to_string(row.profile->calls), figure_text(row.estimate->calls),
                         figure_text(row.estimate->own_cost),
                         fmt::format("{:.3f}", static_cast<double>(row.profile->nanoseconds) / 1e6),
                         fmt::format("{:.3f}", row.own_milliseconds), text});
  }
  render::Table times = {{"stage", "time", "gain", "intermediate rows", "cost"}};
  for (const StageAnalysis& stage : stages) {
    const Measurement& run = stage.measurement;
    times.push_back(
        {stage.title, run.time_text(), gain_text(stage), run.rows_text(), figure_text(stage.cost)});
  }
  return table_text(operators, operators.front().size() - 1) + "\n" + table_text(times, 0);
}

}  // namespace xqopt::parts
