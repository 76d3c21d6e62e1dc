#pragma once

#include "algebra/eval/compiler.h"

// The TAX operators whose evaluation has a file of its own.
namespace xqopt::tax {

/// Rename, Reorder, Update, Delete and Insert.
const eval::Executable* compile_edit(eval::Compiler& compiler, const Term& term);

}  // namespace xqopt::tax
