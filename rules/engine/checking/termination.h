#pragma once

#include <optional>

#include "rules/engine/checking/warnings.h"

namespace xqopt::check {

/// Warns if rewriting one of `instances` does not end, because `rule` keeps coming back to a term
/// or keeps growing the plan. It tries the rule alone, and then among all of `rules`. A rule that
/// stands only in `once` and `search` phases always ends.
std::optional<RuleWarning> find_endless_rewriting(const RulePtr& rule, const RuleSet& rules,
                                                  const std::vector<Instance>& instances);

}  // namespace xqopt::check
