#pragma once

#include <span>

#include "algebra/algebra.h"
#include "algebra/eval/evaluate.h"

namespace xqopt {

/// The default algebra first, Core last.
std::span<const Algebra> algebras();

/// Throws an Error that lists the algebras.
const Algebra& find_algebra(std::string_view name);

/// A Core plan in another algebra. It shares the Core plan's places.
Plan translate(const Plan& core, const Algebra& algebra);

const Inference& inference_of(std::string_view algebra);

/// The algebra to which inference_of() has given this table, or else Core.
const Algebra& algebra_with(const Inference& inference);

/// A plan of any algebra, ready to run.
CompiledPlan compile(const Plan& plan, EvaluationOptions options = {});

}  // namespace xqopt
