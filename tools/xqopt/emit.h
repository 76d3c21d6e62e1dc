#pragma once

#include "tools/xqopt/rewrite.h"

namespace xqopt::cli {

/// The names that --emit takes, as "plan|json".
std::string emit_formats();

/// The result of an optimization in the text format that --emit names.
std::string emit(const Rewritten& rewritten, const Arguments& arguments);

std::string to_json(const Rewritten& rewritten, const Arguments& arguments);

}  // namespace xqopt::cli
