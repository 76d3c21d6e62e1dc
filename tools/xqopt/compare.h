#pragma once

#include "tools/xqopt/analyze.h"
#include "tools/xqopt/rewrite.h"

namespace xqopt::cli {

/// A query in one algebra.
struct Column {
  struct Figure {
    std::string_view key;  ///< In JSON.
    std::string_view title;
    size_t value;
  };

  std::string algebra;
  Rewritten rewritten;
  std::vector<Figure> figures;
  std::optional<StageAnalysis> run;
  /// Against Core's result. Unknown if there is none, or this run was stopped.
  std::optional<check::Difference> difference;
};

std::string comparison_json(const std::vector<Column>& columns);

}  // namespace xqopt::cli
