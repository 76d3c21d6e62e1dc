#pragma once

#include <string>

#include "rules/engine/rewriting/optimizer.h"

// What `--trace` and `--why-not` print.

namespace xqopt {

/// The rule with its file and line, and a small diff: what both sides share is cut short.
std::string describe_firing(const Firing& firing);

/// Why `rule` did not fire in a run from `start`: the nearest misses in all the plans of the run,
/// each with the sub-pattern or guard that failed. If it did fire, says that first.
std::string explain_misses(const Rule& rule, const RuleSet& rules, const Plan& start,
                           const std::vector<Firing>& firings);

}  // namespace xqopt
