#pragma once

#include "algebra/algebra.h"

namespace xqopt::nal {

void add_evaluators(Evaluators& evaluators);
void add_inference(Inference& inference);

}  // namespace xqopt::nal
