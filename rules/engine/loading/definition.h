#pragma once

#include "algebra/term/signature.h"
#include "grammar/notation/syntax.h"

namespace xqopt {

/// The operator that a rule file declares and defines by others. Its columns, and what each of its
/// operands sees, follow from the definition.
Operator define_operator(const syntax::OperatorEntry& entry, const Signature& signature);

}  // namespace xqopt
