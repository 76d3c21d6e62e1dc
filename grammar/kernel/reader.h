#pragma once

#include "grammar/kernel/expression.h"

// Both throw a located Error. Neither looks up a name, so `f(x)` is a Call even if `f` is an
// operand.

namespace xqopt::kernel {

/// Reads a block that begins with `means`.
Expression read_meaning(const SourceRange& block);

/// Reads any number of blocks that begin with `define`, `lemma` or `model`.
std::vector<Definition> read_definitions(const SourceRange& blocks);

}  // namespace xqopt::kernel
