#pragma once

#include "rules/engine/checking/warnings.h"

// Rules that get in each other's way.

namespace xqopt::check {

/// Warns if earlier rules of its phases fire on each of the rule's instances, so that it has no
/// turn; and of each rule of the same phase and priority that fires at the same place, where the
/// choice between the two decides the final plan. Two shipped rules are not compared if a user's
/// are loaded.
std::vector<RuleWarning> find_overlaps(const RulePtr& rule, const RuleSet& rules,
                                       const std::vector<Instance>& instances);

}  // namespace xqopt::check
