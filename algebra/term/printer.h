#pragma once

#include <string>

#include "algebra/term/plan.h"

namespace xqopt {

/// The term in plan notation, on one line; cut off with "..." after about `most` bytes.
std::string to_line(const Term& term, size_t most = SIZE_MAX);

/// The term in plan notation, indented to fit 100 columns, without a final line end.
std::string to_text(const Term& term);

/// The same, but a subterm for which `abbreviate` gives a text is written as that text.
std::string to_text(const Term& term, const std::function<std::string(const Term&)>& abbreviate);

/// The same for a reader that knows `signature`: an operator whose name a user has taken for
/// another is written as in `shipped:Select`.
std::string to_text(const Term& term, const Signature& signature);

/// The text of a .plan file, which reads back to the same term. It imports the rule files that
/// define any of its operators.
std::string to_text(const Plan& plan);

}  // namespace xqopt
