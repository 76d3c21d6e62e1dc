#pragma once

#include "algebra/term/term.h"
#include "runtime/guide/reach.h"

// What a guide says of an algebra's own steps and of its patterns. A branch is an operand that is
// no expression, and has an `axis` clause or is a `condition`.

namespace xqopt::guided {

bool is_branch(const Term& term);

/// The nodes that `term` reaches from `start`, along its own axis and then its branches. They are
/// `start` itself if it has neither.
Reach after_own_steps(const Term& term, const Reach& start);

/// The number of ways to match all branches of a pattern whose root stands for `roots`.
Reach count_matches(const Term& pattern, const Reach& roots);

/// The nodes that bear `label` in one such match or, with `gathered`, in all.
Reach nodes_labelled(const Term& pattern, const Reach& roots, const Term& label, bool gathered);

}  // namespace xqopt::guided
