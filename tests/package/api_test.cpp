#include <xqopt/xqopt.h>

#include <catch2/catch.hpp>
#include <future>

namespace xq = xqopt::api;

TEST_CASE("a query gives one result in every algebra, and its plans read back") {
  const xq::Plan core = xq::parse("declare variable $k external; count(//a[@k = $k])");
  xq::RunOptions options;
  options.context_xml = "<r><a k='x'/><a k='y'/><a k='x'/></r>";
  options.variables["k"] = "x";
  for (const std::string& algebra : xq::algebras()) {
    const xq::Plan plan = xq::rewrite(xq::translate(core, algebra)).back().plan;
    CHECK(plan.algebra() == algebra);
    CHECK(xq::run(plan, options) == "2");
    CHECK(xq::parse_plan(plan.text()).same_as(plan));
  }
}

TEST_CASE("an error has its code and place") {
  try {
    xq::parse("1 +\n$x", "q.xq");
    FAIL("the variable is not declared");
  } catch (const xq::Error& error) {
    CHECK(error.code + " " + error.file + ":" + std::to_string(error.line) == "XPST0008 q.xq:2");
    CHECK_FALSE(error.is_limit);
  }
}

TEST_CASE("threads may call at the same time") {
  std::vector<std::future<std::string>> results;
  for (int n = 1; n <= 8; ++n) {
    results.push_back(std::async(std::launch::async, [n] {
      return xq::run(
          xq::translate(xq::parse("sum(for $i in 1 to " + std::to_string(n) + " return $i)")));
    }));
  }
  for (int n = 1; n <= 8; ++n) CHECK(results[n - 1].get() == std::to_string(n * (n + 1) / 2));
}
