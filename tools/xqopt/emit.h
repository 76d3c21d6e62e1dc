#pragma once

#include "tools/xqopt/rewrite.h"

namespace xqopt::cli {

/// The names that --emit takes, as "plan|json".
std::string emit_formats();

/// The algebra that --emit implies, or "". Throws an Error for an unknown format.
std::string_view algebra_of_emitter(const Arguments& arguments);

/// The result of an optimization in the text format that --emit names.
std::string emit(const Rewritten& rewritten, const Arguments& arguments);

std::string to_json(const Rewritten& rewritten, const Arguments& arguments);

}  // namespace xqopt::cli
