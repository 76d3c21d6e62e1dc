#pragma once

#include "algebra/eval/evaluate.h"

namespace xqopt {

/// A plan that runs by its operators' written meanings, with the budgets and the profile that a
/// compiled one has.
CompiledPlan interpreted_plan(const Plan& plan, EvaluationOptions options);

}  // namespace xqopt
