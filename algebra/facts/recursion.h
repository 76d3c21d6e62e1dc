#pragma once

#include "algebra/term/variable_set.h"

namespace xqopt {

/// The variable that `term` is, or that it only reads, as RSF's `TupleAccess[$x](IN)` does. Else no
/// term.
Term variable_read_by(const Term& term);
inline bool is_plain_read(const Term& term) { return static_cast<bool>(variable_read_by(term)); }

/// The parameters of a Function for which it passes a computed value when it calls itself.
VariableSet changing_parameters(const Term& function);

}  // namespace xqopt
