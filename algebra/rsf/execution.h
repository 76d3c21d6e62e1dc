#pragma once

#include "algebra/eval/compiler.h"

// The RSF operators whose evaluation has a file of its own.
namespace xqopt::rsf {

eval::Stream compile_group_by(eval::Compiler& compiler, const Term& term);
eval::Stream compile_tree_pattern(eval::Compiler& compiler, const Term& term);

}  // namespace xqopt::rsf
