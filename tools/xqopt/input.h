#pragma once

#include <optional>

#include "algebra/term/plan.h"
#include "runtime/function/context.h"
#include "tools/xqopt/rule_choice.h"

// From the command line to a plan and its dynamic context.

namespace xqopt::cli {

/// -e, -a, --strict
Options input_options();
/// -c, --var, --dtd
Options context_options();

struct Input {
  SourcePtr source;
  std::optional<Plan> core;  ///< Unless the input is a plan in another algebra.
  Plan plan;                 ///< In the chosen algebra, not yet rewritten.
  RuleSet rules;
};

/// The one operand, or the text of -e.
SourcePtr input_source(const Arguments& arguments);

/// Reads a query or a Core plan.
Plan read_core(const SourcePtr& source, const Arguments& arguments);

/// Reads a query or a plan. The algebra is that of -a, else of the plan, else of `choice`.
Input read_input(const SourcePtr& source, const Arguments& arguments, const RuleChoice& choice);
/// The same for the command's one input.
Input read_input(const Arguments& arguments);

/// Loads the context document. doc() resolves beside `source`.
DynamicContext make_context(const Source& source, const Arguments& arguments);

/// Warns of each --var that the plan does not declare.
void check_variables(const Plan& plan, const DynamicContext& context);

}  // namespace xqopt::cli
