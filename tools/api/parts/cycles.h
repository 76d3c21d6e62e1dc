#pragma once

#include "rules/engine/rewriting/rule.h"
#include "xqopt/rule_graph.h"

namespace xqopt::parts {

/// The cycles through `chosen` that may not end. If some of these rules are a user's, only the
/// cycles through those.
std::vector<api::RuleCycle> open_cycles(const RuleSet& rules, std::vector<RulePtr> chosen);

}  // namespace xqopt::parts
