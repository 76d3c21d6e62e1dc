#include "tests/algebra/rel/q/support.h"

#include <sstream>

#include "runtime/base/files.h"

namespace xqopt::testing {

std::vector<QueryCase> query_cases() {
  std::vector<QueryCase> cases;
  std::istringstream lines(read_file("tests/algebra/rel/q/queries.txt"));
  for (std::string line; std::getline(lines, line);) {
    if (line.empty() || line.starts_with('#')) continue;
    if (!line.starts_with("=> ")) {
      cases.push_back({line, ""});
      continue;
    }
    const std::string_view line_end = "¶";
    for (size_t at = 0; (at = line.find(line_end)) != std::string::npos;) {
      line.replace(at, line_end.size(), "\n");
    }
    cases.back().expected = line.substr(3);
  }
  return cases;
}

}  // namespace xqopt::testing
