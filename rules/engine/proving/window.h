#pragma once

#include <optional>

#include "rules/engine/proving/formula.h"

namespace xqopt::proof {

/// The indexes from `low` to below `high`. What a loop over them gives can be counted by
/// subtraction, where a solver would have to guess an index.
struct Window {
  Formula low;
  Formula high;
};

/// The values of `index` that meet those conjuncts which mention it, if one of these says that it
/// is an index of a sequence and the others, at least one, only compare it with numbers.
std::optional<Window> window_of(Logic& logic, Formula index, const Formulas& conjuncts);

}  // namespace xqopt::proof
