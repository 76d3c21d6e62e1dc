#pragma once

#include "rules/engine/checking/corpus.h"

// Faults of a rule that leave its results right.

namespace xqopt::check {

struct RuleWarning {
  enum class Kind : uint8_t { Grows, Loops, Shadowed, Overlap };

  Kind kind = Kind::Overlap;
  std::string key;     ///< The same from whichever of the rules involved it is found.
  std::string report;  ///< A line with the rule's place, and then the terms that show the fault.
};

/// The warnings about `rule` as one of `rules`. `instances` are those of its verdict.
std::vector<RuleWarning> find_warnings(const RulePtr& rule, const RuleSet& rules,
                                       const std::vector<Instance>& instances);

}  // namespace xqopt::check
