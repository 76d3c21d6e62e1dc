#pragma once

#include "tools/xqopt/rewrite.h"

// `run --verify`, and what the commands that search for differences share.

namespace xqopt::cli {

/// --verify, --save-case
Options verify_options();

/// Compares the translated plan, and the plan after each firing, with Core. Reports the first that
/// differs and returns false.
bool verify(const Input& input, const Rewritten& rewritten, DynamicContext& context,
            const Arguments& arguments);

/// The `rules` and `disable` fields that give a case in `file` the rules of the command line.
std::string rule_fields(const Arguments& arguments, const std::string& file);

/// The value of an option that takes a number from 1 up.
size_t positive_number(const Arguments& arguments, std::string_view option, size_t fallback);

inline Option seed_option() { return {"--seed", "N", "Generate other inputs (default 1)"}; }
inline Option jobs_option() { return {"-j,--jobs", "N", "Worker processes (default: one a core)"}; }

}  // namespace xqopt::cli
