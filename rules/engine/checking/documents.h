#pragma once

#include "rules/engine/checking/value_pool.h"

namespace xqopt::check {

/// Documents with the names, paths and constants of `hints`, and with what trips up rewrites:
/// missing, repeated and self-nested elements, equal subtrees, ties, numeric spellings and NaN.
/// Variables that `base` has are not generated.
Sample guided_sample(const Hints& hints, const DynamicContext& base, Random& random);

/// The same with the values of a pool, and with irregularities such as namespaces and comments.
Sample guided_edge_sample(const Hints& hints, const DynamicContext& base, Random& random);

/// A small document for the generated queries: elements `a`, `b` and `c` below `r`, with numbers in
/// `@k` and `@v`, and any text in `@t`.
Sample plain_sample(Random& random);

/// Two such documents with the values of `pool`, the names of `hints` and irregularities: the
/// context, and kSecondDocument.
Sample edge_sample(const Hints& hints, const ValuePool& pool, Random& random);

}  // namespace xqopt::check
