#pragma once

#include <optional>

#include "algebra/term/plan.h"
#include "rules/engine/rule.h"
#include "runtime/function/context.h"
#include "tools/xqopt/command.h"

// From the command line to a plan, its rules and its dynamic context.

namespace xqopt::cli {

/// -e, -a, --strict
Options input_options();
/// -r, --no-rules, --disable
Options rule_options();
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

/// Whether a source holds a plan: by its extension, or by its `algebra` line.
bool is_plan(const Source& source);

/// Reads a query or a plan. The algebra is `algebra` if that is given; else that of -a, of the
/// plan, of the first rule file, or the default.
Input read_input(const SourcePtr& source, const Arguments& arguments,
                 std::optional<std::string> algebra = {});

/// The algebra that -a or the rule files name, or the default.
std::string chosen_algebra(const Arguments& arguments);
/// The rules that the options choose.
RuleSet chosen_rules(const std::string& algebra, const Arguments& arguments);

/// Loads the context document. doc() resolves beside `source`.
DynamicContext make_context(const Source& source, const Arguments& arguments);

/// Warns of each --var that the plan does not declare.
void check_variables(const Plan& plan, const DynamicContext& context);

}  // namespace xqopt::cli
