#pragma once

#include <string>
#include <vector>

#include "algebra/term/plan.h"

namespace xqopt {

/// A plan on its way through the optimizer: as translated, after a phase, or after one firing.
struct Stage {
  std::string title;  ///< "translated", or the name of the phase.
  Plan plan;
  /// The rules that led here from the stage before, in order of first firing, with their counts.
  std::vector<std::pair<std::string, int>> rules;
};

}  // namespace xqopt
