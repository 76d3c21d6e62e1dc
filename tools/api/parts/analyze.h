#pragma once

#include <optional>

#include "algebra/cost/cost_model.h"
#include "tools/api/parts/testbed.h"
#include "tools/render/page.h"

// What measured runs show of each operator and each stage.

namespace xqopt::parts {

/// One operator that has a box, with what was measured of it.
struct OperatorRow {
  Term term;
  size_t depth = 0;
  std::string text;
  bool is_repeat = false;  ///< A shared subplan that an earlier row has.
  std::optional<OperatorProfile> profile;
  double own_milliseconds = 0;  ///< Without the boxes below it.
  std::optional<cost::OperatorEstimate> estimate;
};

struct StageAnalysis {
  std::string title;
  Measurement measurement;
  std::vector<OperatorRow> rows;  ///< From the root down.
  /// How many times faster it is than the stage before; at least that, if that one was stopped.
  std::optional<double> gain;
  bool gain_is_least = false;
  double cost = 0;  ///< As estimated.

  std::string summary() const;
  render::PlanNotes notes() const;
};

/// `costs` are those of the rule files.
StageAnalysis analyze(Testbed& testbed, const Stage& stage, std::optional<double> seconds = {},
                      const cost::CostModel::Replacements& costs = {});
/// `seconds_for_earlier` limits the runs of all stages but the last.
std::vector<StageAnalysis> analyze(Testbed& testbed, const std::vector<Stage>& stages,
                                   std::optional<double> seconds_for_earlier = {},
                                   const cost::CostModel::Replacements& costs = {});

/// The last stage's operators, then the stages' times, as tables.
std::string analysis_text(const std::vector<StageAnalysis>& stages);

/// `json`, the text of an object, with the key "analysis" added.
std::string with_analysis(const std::string& json, const std::vector<StageAnalysis>& stages);

}  // namespace xqopt::parts
