#include "tests/algebra/rel/q/support.h"

#include <sstream>

#include "algebra/registry.h"
#include "grammar/xquery/query_reader.h"
#include "rules/engine/optimizer.h"
#include "rules/engine/rule_loader.h"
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
    for (size_t at = 0; (at = line.find(line_end)) != std::string::npos;)
      line.replace(at, line_end.size(), "\n");
    cases.back().expected = line.substr(3);
  }
  return cases;
}

Plan core_plan(const std::string& query) { return read_query(make_source("query.xq", query)); }

Plan optimized(const Plan& plan) {
  static const Optimizer optimizer(load_rules("rel", {"default"}));
  return optimizer.optimize(plan).plan();
}

Plan rel_plan(const std::string& query, bool with_rules) {
  const Plan plan = translate(core_plan(query), find_algebra("rel"));
  return with_rules ? optimized(plan) : plan;
}

}  // namespace xqopt::testing
