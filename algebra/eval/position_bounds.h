#pragma once

#include <functional>

#include "algebra/eval/positions.h"

namespace xqopt::eval {

using PositionBounds = std::function<Offsets(Frame&)>;

/// Where a predicate on the variable `position` can hold: offsets 0 to 2 for `position() <= 3`. The
/// result raises no error. Where it cannot tell, it gives all offsets and says that it is not
/// exact.
PositionBounds compile_position_bounds(Compiler& compiler, const Term& predicate,
                                       const Term& position);

}  // namespace xqopt::eval
