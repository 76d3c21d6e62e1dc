#pragma once

#include "algebra/term/plan.h"
#include "grammar/notation/syntax.h"
#include "rules/engine/loading/translation.h"

namespace xqopt {

/// Whether a source holds a plan and not a query: by its extension, or by its `algebra` line.
bool is_plan(const Source& source);

/// The algebra that the plan names, or else `otherwise`.
std::string algebra_of(const syntax::PlanFile& file, std::string_view otherwise);

/// A plan that is ready for rewriting, with its binders renamed apart. It has the operators of the
/// files that it imports and, unless it names another algebra, the very operators that `rules`
/// match.
Plan load_plan(const syntax::PlanFile& file, const RuleSet& rules);

/// The same for a plan within a case. Its imports do not count: the operators of `rules` are its
/// own.
Plan load_plan_of_case(const syntax::PlanFile& file, const RuleSet& rules);

/// The same with no rules. A plan with no `algebra` line is in `algebra`.
Plan load_plan(const SourcePtr& source, std::string_view algebra);

/// The Core plan translated into `algebra`, or a plan of that algebra as it is. Throws an Error
/// that calls the plan `name` if it is in a third.
Plan in_algebra(const Plan& plan, std::string_view algebra, std::string_view name,
                const TranslationOptions& options = {});

}  // namespace xqopt
