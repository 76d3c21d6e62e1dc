#pragma once

#include "rules/engine/checking/value_terms.h"

namespace xqopt::check {

/// `instance` with a few of its leaves changed: other values for its literals, other node tests,
/// the second document for the first, or typed operands for untyped ones. The shape that met a
/// rule's guards mostly stays, which is hard to find anew for a large left side.
Instance with_other_values(Instance instance, ValueTerms& values, Random& random);

}  // namespace xqopt::check
