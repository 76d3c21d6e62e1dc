#pragma once

#include <string>
#include <vector>

#include "tests/algebra/rel/support.h"

namespace xqopt::testing {

inline constexpr const char* kDocument = "tests/algebra/rel/q/document.xml";

struct QueryCase {
  std::string query;
  std::string expected;

  bool is_refused() const { return expected.starts_with("refused: "); }
};

/// The entries of queries.txt.
std::vector<QueryCase> query_cases();

}  // namespace xqopt::testing
