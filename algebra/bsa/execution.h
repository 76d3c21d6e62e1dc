#pragma once

#include "algebra/eval/compiler.h"

// The BSA operators whose evaluation has a file of its own.
namespace xqopt::bsa {

/// Nested loops over the inputs, within `outer`.
eval::Stream compile_product(eval::Compiler& compiler, eval::Stream outer, Term::Span inputs);
eval::Stream compile_early(eval::Compiler& compiler, const Term& term);
eval::Stream compile_join(eval::Compiler& compiler, const Term& term);

}  // namespace xqopt::bsa
