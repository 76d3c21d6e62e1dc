#pragma once

#include "rules/engine/proving/symbolic.h"

namespace xqopt::proof {

/// The functions that are true of the items of each term that meets a predicate.
using Invariants = std::map<const Predicate*, std::vector<const kernel::Definition*>>;

/// The variables that are bound around a firing, each with an unknown value.
Cells outer_scope(const Instance& instance, NormalForms& forms);

/// What the facts of an instance say, once `evaluator` has evaluated its left side.
Formulas hypotheses_of(const Instance& instance, const Invariants& invariants,
                       const kernel::Meanings& meanings, Evaluator& evaluator, NormalForms& forms);

}  // namespace xqopt::proof
