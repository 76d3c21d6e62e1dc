#pragma once

#include "tools/api/parts/analyze.h"

namespace xqopt::parts {

/// A query in one algebra, with one rule set.
struct Column {
  struct Figure {
    std::string_view key;  ///< In JSON.
    std::string_view title;
    size_t value;
  };

  std::string title;
  std::string algebra;
  Plan plan;  ///< The final one.
  std::vector<Figure> figures;
  std::optional<StageAnalysis> run;
  /// Against Core's result, or the first column's. Unknown if there is none, or this run was
  /// stopped.
  std::optional<check::Difference> difference;
  bool is_against_core = true;
};

/// `translation` is what translation_steps() gives.
std::vector<Column::Figure> figures_of(const Optimization& optimization,
                                       const std::vector<Stage>& translation);

render::Table comparison_table(const std::vector<Column>& columns);
std::vector<render::Panel> comparison_panels(const std::vector<Column>& columns, bool with_notes);
/// As a "table", or as "json", "latex" or "plan".
std::string comparison_text(const std::vector<Column>& columns, const std::string& format);
std::string comparison_json(const std::vector<Column>& columns);

}  // namespace xqopt::parts
