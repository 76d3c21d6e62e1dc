#pragma once

#include "algebra/algebra.h"

namespace xqopt::tax {

Term translate(const Plan& core, const Signature& target);
void add_evaluators(Evaluators& evaluators);
void add_inference(Inference& inference);

}  // namespace xqopt::tax
