#pragma once

#include <string>
#include <vector>

#include "algebra/term/plan.h"

namespace xqopt::testing {

inline constexpr const char* kDocument = "tests/algebra/rel/q/document.xml";

struct QueryCase {
  std::string query;
  std::string expected;

  bool is_refused() const { return expected.starts_with("refused: "); }
};

/// The entries of queries.txt.
std::vector<QueryCase> query_cases();

Plan core_plan(const std::string& query);
/// After the default rules of rel.
Plan optimized(const Plan& plan);
Plan rel_plan(const std::string& query, bool with_rules = true);

}  // namespace xqopt::testing
