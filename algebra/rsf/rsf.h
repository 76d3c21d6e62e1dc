#pragma once

#include "algebra/algebra.h"

namespace xqopt::rsf {

void add_evaluators(Evaluators& evaluators);
void add_inference(Inference& inference);

}  // namespace xqopt::rsf
