#pragma once

#include "algebra/facts/occurrence.h"

namespace xqopt::ordering {

/// For a loop of rel with three or more independent `for` clauses: the same table, made from a tree
/// of products in the best order, with each other clause as low in it as it may stand. No term if
/// `loop` is no such loop.
Term reordered_loop(const Occurrence& loop);

}  // namespace xqopt::ordering
