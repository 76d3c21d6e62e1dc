#pragma once

#include <string>
#include <vector>

namespace xqopt::check {

/// The end of a verdict's line, such as "; not covered: dates, durations". Empty for no phrases.
std::string not_covered_clause(const std::vector<std::string>& phrases);

}  // namespace xqopt::check
