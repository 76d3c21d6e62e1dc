#pragma once

#include <string>

#include "algebra/term/plan.h"

namespace xqopt {

/// A BSA or Core plan as a standard XQuery main module with the same result. Throws an Error for a
/// plan of another algebra.
std::string to_xquery(const Plan& plan);

}  // namespace xqopt
