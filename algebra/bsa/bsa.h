#pragma once

#include "algebra/algebra.h"

namespace xqopt::bsa {

Term translate(const Plan& core, const Signature& target);
void add_evaluators(Evaluators& evaluators);
void add_inference(Inference& inference);

/// The way back: a BSA plan as a Core plan with the same result.
Plan to_core(const Plan& plan);

}  // namespace xqopt::bsa
