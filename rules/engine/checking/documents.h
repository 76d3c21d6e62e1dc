#pragma once

#include "rules/engine/checking/hints.h"
#include "rules/engine/checking/random.h"

namespace xqopt::check {

/// Documents with the names, paths and constants of `hints`, and with what trips up rewrites:
/// missing, repeated and self-nested elements, equal subtrees, ties, numeric spellings and NaN.
/// Variables that `base` has are not generated.
Sample guided_sample(const Hints& hints, const DynamicContext& base, Random& random);

/// A small document for the generated queries: elements `a`, `b` and `c` below `r`, with numbers in
/// `@k` and `@v`, and any text in `@t`.
Sample plain_sample(Random& random);

}  // namespace xqopt::check
