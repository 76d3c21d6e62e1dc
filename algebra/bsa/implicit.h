#pragma once

#include "algebra/term/term.h"

// What BSA's operators on items mean in the operators that it shares with Core. Evaluation,
// inference and the way back to Core all build on this.
namespace xqopt::bsa {

/// One condition for all the conjuncts.
Term conjunction(Term::Span conjuncts);

/// A step of a Path as a Step from `input`.
Term as_core_step(const Term& step, const Term& input);

/// A Path, Distinct or TypeOf in Core's operators. Its operand is left as it is.
Term spelled_out(const Term& term);

}  // namespace xqopt::bsa
