#pragma once

#include "algebra/term/signature.h"
#include "grammar/notation/syntax.h"

namespace xqopt {

/// The clauses of an operator that nothing would heed: unknown keys and traits, and values that
/// should name a parameter or an axis and do not. `op` is what read_operator() made of `entry`.
std::vector<Warning> find_clause_typos(const syntax::OperatorEntry& entry, const Operator& op,
                                       const Signature& signature);

}  // namespace xqopt
