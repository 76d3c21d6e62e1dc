#pragma once

#include <functional>

#include "algebra/facts/occurrence.h"

// From a variable back to where it is bound. An occurrence lives only as long as its parents do, so
// each of these hands what it finds to a test.

namespace xqopt {

using OccurrenceTest = std::function<bool(const Occurrence&)>;

/// Whether `test` holds at the operator that binds the variable at `use`. False if there is none,
/// or several, as below a union.
bool holds_at_binder(const Occurrence& use, const OccurrenceTest& test);

/// Whether it holds at the operand of which the variable has the value, or one item: for `$b` in
/// `for $b in //book`, at `//book`. The binder's clause `takes` or `iterates` names that operand.
bool holds_at_source(const Occurrence& use, const OccurrenceTest& test);

}  // namespace xqopt
