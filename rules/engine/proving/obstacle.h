#pragma once

#include <string>

namespace xqopt::proof {

/// Thrown where the prover cannot go on. The rule stays open, and `reason` says why.
struct Obstacle {
  std::string reason;
};

/// Thrown where a meaning asks what an unknown word or list is. The prover then tries each word of
/// its sort, or each length up to a bound.
struct NeedsCases {
  int unknown;
};

}  // namespace xqopt::proof
