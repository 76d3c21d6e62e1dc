#pragma once

#include <unordered_map>

#include "algebra/facts/occurrence.h"
#include "algebra/guide/operators.h"

namespace xqopt::guided {

/// The items, tuples or rows expected of one evaluation of each operator, by the guides `given` and
/// those that the plan promises. An operator that no guide bears on has no entry. A guide knows no
/// values: a condition is taken to keep a third, and a value join to pair each row of its larger
/// side once.
std::unordered_map<Term, double> estimate_rows(const Plan& plan, const Inference& inference,
                                               std::span<const DocumentGuide> given = {});

}  // namespace xqopt::guided
