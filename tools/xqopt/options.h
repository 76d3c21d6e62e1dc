#pragma once

#include "tools/xqopt/command.h"

// The options that several commands share: each group, and what it means to the library.

namespace xqopt::cli {

/// -e, -a, --strict
Options input_options();
/// The one operand, or the text of -e.
api::Input chosen_input(const Arguments& arguments);

/// One of several operands. Throws an Error for a document or a rule file.
api::Input input_file(const std::string& path);

/// -r, --no-rules, --canonical, --disable, --guide
Options rule_options();
/// --strict, for a command that does not have it from input_options().
Option strict_option();
/// Reads -a too.
api::RuleOptions chosen_rules(const Arguments& arguments);
/// Those of --against.
std::vector<api::RuleSetChoice> chosen_rule_sets(const Arguments& arguments);
/// Moves the algebras that -a lists with commas out of the options.
std::vector<std::string> take_algebras(api::RuleOptions& options);

/// -c, --var, --dtd
Options context_options();
api::Context chosen_context(const Arguments& arguments);

/// --stop-after, the budgets, --trace, --why-not, --time, --stats
Options rewrite_options();
/// Reads the options for rules and context too.
api::OptimizeOptions chosen_rewriting(const Arguments& arguments);
/// Prints what --why-not and --stats ask for.
void report_rewriting(const api::Optimization& optimization, const Arguments& arguments);

/// --analyze, --time-limit
Options analyze_options();
double chosen_time_limit(const Arguments& arguments);

Option seed_option();
Option jobs_option();
api::SearchOptions chosen_search(const Arguments& arguments);

/// The file that --save-case names, if it is given.
std::vector<PlannedOutput> saved_cases(const Arguments& arguments);

}  // namespace xqopt::cli
