#pragma once

#include "algebra/term/signature.h"
#include "algebra/term/variable_set.h"

namespace xqopt::check {

/// Whether a plan is as every rule may assume: no two binders that can meet have the same name. One
/// that is not refutes no rule.
///
/// In a tree, binders meet if one stands in the scope of the other, or if both give columns to one
/// operator. In a DAG, all binders can meet, but for those of a column by whose name an operator
/// pairs or unites its inputs. And one binder may reach both inputs of a join through a shared
/// subplan.
bool has_binders_apart(const Term& root, const Signature& signature);

/// The columns by which an operator pairs or unites its inputs, such as the keys of a join.
VariableSet pairing_columns(const Term& term);

}  // namespace xqopt::check
