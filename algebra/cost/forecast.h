#pragma once

#include <unordered_map>

#include "algebra/term/term.h"

namespace xqopt::cost {

/// What a run is expected to do with one term, summed over all its occurrences. It counts as a
/// profile does, so a condition gives a row each time that it is true.
struct Forecast {
  double calls = 0;
  double rows = 0;

  double rows_per_call() const { return calls > 0 ? rows / calls : 0; }
};

/// Variables, literals and an operator that runs fused into its parent have no entry.
using Forecasts = std::unordered_map<Term, Forecast>;

/// No estimate is larger, so that the product of a hundred tables is still a number.
inline constexpr double kLargestFigure = 1e100;

}  // namespace xqopt::cost
