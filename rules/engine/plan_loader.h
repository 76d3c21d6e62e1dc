#pragma once

#include "algebra/term/plan.h"
#include "rules/engine/rule.h"

namespace xqopt {

/// Reads a plan file, ready for rewriting: with the operators of the rule files that it imports,
/// and with its binders renamed apart. A plan with no `algebra` line is in `algebra`, and one in
/// that algebra may also use the operators of `rule_files`.
Plan load_plan(const SourcePtr& source, std::string_view algebra,
               const std::vector<std::string>& rule_files);

/// The plan with the operators that `rules` match. A rule file that is loaded twice, once for the
/// plan and once for its rules, declares its operators twice.
Plan adopt_operators(const Plan& plan, const RuleSet& rules);

}  // namespace xqopt
