#pragma once

#include <string_view>

#include "rules/engine/rewriting/rule.h"

namespace xqopt {

/// What `xqopt prove` says of a shipped rule in this algebra, as rules/proof/verdicts.txt records
/// it: "proved", "proved for short lists" or "open". For a rule of the user's, nothing.
std::string_view recorded_proof(const Rule& rule, std::string_view algebra);

}  // namespace xqopt
