#include <unistd.h>
#include <xqopt/xqopt.h>

#include <catch2/catch.hpp>
#include <filesystem>
#include <fstream>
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

TEST_CASE("rules match a plan's own operators, but not others of the same name") {
  const std::string file =
      std::filesystem::temp_directory_path() / ("xqopt-api-" + std::to_string(getpid()) + ".rules");
  const auto define_as = [&](const char* definition) {
    std::ofstream(file) << "operator Copy(e: items): items = " << definition
                        << "\nrule mark: Copy(7) => Copy(8)\n";
  };
  define_as("Sequence(?e, ?e)");
  const xq::Plan plan = xq::parse_plan("algebra nal\nimport \"" + file + "\"\nCopy(7)");
  CHECK(xq::run(xq::rewrite(plan, {file}).back().plan) == "8 8");
  define_as("Sequence(?e, ?e, ?e)");
  CHECK(xq::run(xq::rewrite(plan, {file}).back().plan) == "7 7");
  std::filesystem::remove(file);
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

TEST_CASE("plans that two threads have parsed meet", "[threads]") {
  const auto parsed = [](const char* query) {
    return std::async(std::launch::async, [query] { return xq::parse(query); }).get();
  };
  const xq::Plan first = parsed("for $a in //a return $a/b");
  CHECK(first.same_as(parsed("for $x in //a return $x/b")));
  CHECK_FALSE(first.same_as(parsed("//c")));
  CHECK_THAT(xq::render({{"one", first}, {"other", parsed("'far'")}}), Catch::Contains("far"));
}

TEST_CASE("threads may call at the same time", "[threads]") {
  std::vector<std::future<std::string>> results;
  for (int n = 1; n <= 8; ++n) {
    results.push_back(std::async(std::launch::async, [n] {
      return xq::run(
          xq::translate(xq::parse("sum(for $i in 1 to " + std::to_string(n) + " return $i)")));
    }));
  }
  for (int n = 1; n <= 8; ++n) CHECK(results[n - 1].get() == std::to_string(n * (n + 1) / 2));
}
