#pragma once

#include "rules/engine/loading/translation.h"
#include "runtime/function/context.h"
#include "tools/api/parts/rule_choice.h"

// From what a caller gives to a plan and its dynamic context.

namespace xqopt::parts {

SourcePtr source_of(const api::Input& input, bool strict);

class EarlyInputs;

struct Translated {
  SourcePtr source;
  std::optional<Plan> core;  ///< Unless the input is a plan in another algebra.
  Plan plan;                 ///< In the chosen algebra, not yet rewritten.
  RuleSet rules;
  std::shared_ptr<EarlyInputs> early;  ///< What the plan is optimized for, once it is.
};

TranslationOptions translation_options(const api::RuleOptions& options);

/// The canonical plan, and the plan after each rule that completes the translation. It is empty if
/// no such rule fires.
std::vector<Stage> translation_steps(const Translated& input, const api::RuleOptions& options);

/// Reads a query or a Core plan.
Plan read_core(const SourcePtr& source, bool strict);

/// Reads a query or a plan. The algebra is that of the options, else of the plan, else of `choice`.
Translated translate_input(const SourcePtr& source, const RuleChoice& choice);

/// With the variables, but with no context item. doc() resolves beside `source`. The values live
/// in the current Heap.
DynamicContext context_without_document(const Source& source, const api::Context& given);
/// The same, and it loads the context document, unless that is among those `loaded`.
DynamicContext make_context(const Source& source, const api::Context& given,
                            std::shared_ptr<DocumentCache> loaded = nullptr);

/// Warns of each variable that is given and that the plan does not declare.
void check_variables(const Plan& plan, const DynamicContext& context);

}  // namespace xqopt::parts
