#pragma once

#include <string>

#include "algebra/term/plan.h"

namespace xqopt {

/// The term in plan notation, on one line; cut off with "..." after about `most` bytes.
std::string to_line(const Term& term, size_t most = SIZE_MAX);

/// The term in plan notation, indented to fit 100 columns, without a final line end.
std::string to_text(const Term& term);

/// The text of a .plan file, which reads back to the same term.
std::string to_text(const Plan& plan);

}  // namespace xqopt
