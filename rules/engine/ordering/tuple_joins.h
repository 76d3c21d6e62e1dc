#pragma once

#include "algebra/facts/occurrence.h"

// The join graphs of nal. A product is a tree of `Cross`, and its inputs are the leaves.

namespace xqopt::ordering {

/// Whether `joins` is all of a join of three or more inputs, and it is time to order it.
bool is_ready_to_order(const Occurrence& joins);

/// A product of the same inputs, in the shape in which to join them on `conditions`. No term if
/// they are better left for later, or two of them cannot be told apart.
Term ordered_product(const Occurrence& place, const Term& product, Term::Span conditions);

/// `conditions`, with those first that let an index find the fewest pairs.
std::vector<Term> keys_first(const Occurrence& place, const Term& product, Term::Span conditions);

}  // namespace xqopt::ordering
