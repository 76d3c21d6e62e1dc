#include "rules/engine/checking/coverage.h"

#include <fmt/format.h>

namespace xqopt::check {

std::string not_covered_clause(const std::vector<std::string>& phrases) {
  return phrases.empty() ? "" : fmt::format("; not covered: {}", fmt::join(phrases, ", "));
}

}  // namespace xqopt::check
