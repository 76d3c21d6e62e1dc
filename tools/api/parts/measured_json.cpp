// The JSON of `compare` and `--analyze`. Its keys are a promise to programs, as those of json.cpp
// are.

#include <nlohmann/json.hpp>

#include "algebra/term/printer.h"
#include "tools/api/parts/blame.h"
#include "tools/api/parts/column.h"

namespace xqopt::parts {
namespace {

using nlohmann::ordered_json;

std::string measured_text(const ordered_json& document) {
  return document.dump(2, ' ', false, ordered_json::error_handler_t::replace) + "\n";
}

ordered_json run_json(const StageAnalysis& stage) {
  const Measurement& run = stage.measurement;
  ordered_json entry = {{"milliseconds", run.milliseconds}, {"stopped", run.outcome.gave_up}};
  entry["cost"] = stage.cost;
  if (run.outcome.error) {
    entry["error"] = {{"code", run.outcome.error->code()},
                      {"message", run.outcome.error->message()}};
  }
  if (!run.outcome.has_result()) return entry;
  entry["items"] = run.outcome.items.size();
  entry["intermediate_rows"] = run.intermediate_rows();
  if (stage.gain) entry["gain"] = *stage.gain;
  ordered_json& operators = entry["operators"] = ordered_json::array();
  for (const OperatorRow& row : stage.rows) {
    if (!row.profile) continue;
    operators.push_back({{"name", row.term.op().name},
                         {"text", row.text},
                         {"depth", row.depth},
                         {"rows", row.profile->rows},
                         {"calls", row.profile->calls},
                         {"milliseconds", static_cast<double>(row.profile->nanoseconds) / 1e6},
                         {"own_milliseconds", row.own_milliseconds}});
    if (row.estimate) {
      operators.back()["estimate"] = row.estimate->rows;
      operators.back()["estimated_calls"] = row.estimate->calls;
      operators.back()["cost"] = row.estimate->own_cost;
    }
    if (!row.profile->method.empty()) operators.back()["method"] = row.profile->method;
  }
  return entry;
}

}  // namespace

std::string with_analysis(const std::string& json, const std::vector<StageAnalysis>& stages) {
  ordered_json document = ordered_json::parse(json);
  for (const StageAnalysis& stage : stages) {
    document["analysis"].push_back({{"title", stage.title}, {"run", run_json(stage)}});
  }
  return measured_text(document);
}

std::string comparison_json(const std::vector<Column>& columns) {
  ordered_json all = ordered_json::array();
  for (const Column& column : columns) {
    ordered_json entry = {{"algebra", column.algebra}, {"title", column.title}};
    for (const Column::Figure& figure : column.figures) {
      entry[std::string(figure.key)] = figure.value;
    }
    const std::optional<std::string> growth = growth_text(column.plan);
    entry["growth"] = growth ? ordered_json(*growth) : ordered_json();
    if (column.run) {
      entry[column.is_against_core ? "equals_core" : "equals_first"] =
          column.difference ? ordered_json(*column.difference == check::Difference::None)
                            : ordered_json();
      entry["run"] = run_json(*column.run);
    }
    entry["plan"] = to_text(column.plan);
    all.push_back(std::move(entry));
  }
  return measured_text({{"format", 1}, {"algebras", std::move(all)}});
}

}  // namespace xqopt::parts
