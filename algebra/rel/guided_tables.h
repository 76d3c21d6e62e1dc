#pragma once

#include "algebra/facts/occurrence.h"

namespace xqopt::rel {

/// Tells the analysis of data guides how rows and cells flow through rel's operators.
void add_table_model(Inference& inference);

}  // namespace xqopt::rel
