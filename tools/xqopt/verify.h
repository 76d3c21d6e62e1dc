#pragma once

#include "tools/xqopt/rewrite.h"

// `run --verify`

namespace xqopt::cli {

/// --verify, --save-case
Options verify_options();

/// Compares the translated plan, and the plan after each firing, with Core. Reports the first that
/// differs and returns false.
bool verify(const Input& input, const Rewritten& rewritten, DynamicContext& context,
            const Arguments& arguments);

}  // namespace xqopt::cli
