#pragma once

#include "algebra/term/signature.h"
#include "grammar/notation/syntax.h"

namespace xqopt::kernel {

/// Reads from an operator's meaning what the clauses `columns`, `hides`, `sees`, `reads`, `once`,
/// `optional`, `each` and the trait `constructs` would say. A clause that `entry` has stays.
///
/// In `for t in input, x in items(t): t ++ [name: x]`, the result has the columns of `input` and
/// `name`, and `items` sees `input` and is evaluated for each of its rows.
void derive_scoping(Operator& op, const syntax::OperatorEntry& entry, const Signature& signature);

}  // namespace xqopt::kernel
