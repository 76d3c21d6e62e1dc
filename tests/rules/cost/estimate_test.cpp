#include <fmt/core.h>

#include <catch2/catch.hpp>

#include "algebra/nal/nal.sig.h"
#include "algebra/term/printer.h"
#include "tests/rules/cost/support.h"

namespace xqopt {
namespace {

/// One book in ten is old, and only old books are lent: the two conditions go together.
std::string shelf(int books) {
  std::string xml = "<r>";
  for (int i = 0; i < books; ++i) {
    xml +=
        fmt::format("<book id='{}' old='{}' room='{}'><by/><by/></book>", i, i % 10 == 0, i % 50);
    if (i % 10 == 0) xml += fmt::format("<loan of='{0}'/><loan of='{0}'/><loan of='{0}'/>", i);
  }
  return xml + "</r>";
}

/// Of the root, and of each operator that is no expression.
void check_estimates(Site& site, const Plan& plan, double tolerance) {
  INFO(to_text(plan));
  const cost::PlanEstimate expected = cost::CostModel(site.statistics).estimate(plan);
  for (const auto& [term, measured] : site.profile(plan)) {
    if (measured.calls == 0 || (term != plan.root && sort_name(term) == sorts::kItems)) continue;
    if (term.inputs().empty() && term.dependents().empty()) continue;
    INFO(to_line(term, 200));
    REQUIRE(expected.operators.contains(term));
    CHECK(expected.operators.at(term).rows == Approx(measured.rows).epsilon(tolerance));
    CHECK(expected.operators.at(term).calls == Approx(measured.calls).epsilon(tolerance));
  }
}

constexpr const char* kShelfQueries[] = {
    "for $b in /r/book, $a in $b/by return $a",
    "for $b in //book where $b/@old = 'true' return $b/by",
    "for $b in //book where $b/@old = 'true' and $b/@room = '10' return $b/by",
    "for $b in //book, $l in //loan where $l/@of = $b/@id and $b/@old = 'true' return $b/by",
    "for $b in //book return <n>{count(//loan[@of = $b/@id])}</n>",
};

TEST_CASE("estimates are exact where the samples hold all rows") {
  const std::string algebra = GENERATE("core", "nal", "rsf", "tax", "tlc", "bsa", "rel");
  const Optimizer optimizer(load_rules(algebra, {"default"}));
  Site site(shelf(60));
  for (const char* query : kShelfQueries) {
    check_estimates(site, optimizer.optimize(Site::translated(query, algebra)).plan(), 1e-6);
  }
}

TEST_CASE("estimates are near where the samples hold some of the rows") {
  const Optimizer optimizer(load_rules("nal", {"default"}));
  Site site(shelf(30'000));
  for (const char* query : kShelfQueries) {
    check_estimates(site, optimizer.optimize(Site::translated(query, "nal")).plan(), 0.25);
  }
  const char* grouping = "for $b in //book group by $room := string($b/@room) return $room";
  check_estimates(site, optimizer.optimize(Site::translated(grouping, "nal")).plan(), 0.25);
}

TEST_CASE("a nested loop is estimated without running it, and costs more than its join") {
  Site site(shelf(30'000));
  const Plan loops = Site::translated(kShelfQueries[3], "nal");
  cost::CostModel model(site.statistics);
  const Term& pairs = loops.root[nal::op::Return.input][nal::op::Select.input];
  CHECK(model.estimate(loops).operators.at(pairs).rows == Approx(30'000.0 * 9'000).epsilon(0.01));
  const Plan join = Optimizer(load_rules("nal", {"default"})).optimize(loops).plan();
  CHECK(model.cost(loops) > 1000 * model.cost(join));
}

TEST_CASE("documents are opened only for a choice, and samples write no trace") {
  Site site(shelf(20));
  int opened = 0;
  int traced = 0;
  site.context.trace = [&](std::string_view) { ++traced; };
  cost::Statistics statistics([&] { return ++opened, &site.context; });
  const Optimizer optimizer(load_rules("nal", {"default"}));
  for (const char* query : kShelfQueries) {
    optimizer.optimize(Site::translated(query, "nal"), {.statistics = &statistics});
  }
  CHECK(opened == 0);
  optimizer.optimize(Site::translated("for $a in //book, $b in //book, $l in trace(//loan, 'l') "
                                      "where $a/@id = $l/@of and $b/@id = $l/@of return $l",
                                      "nal"),
                     {.statistics = &statistics});
  CHECK(opened == 1);
  CHECK(traced == 0);
}

TEST_CASE("a plan that fails, or has no document, still has an estimate") {
  const Plan plan = Site::translated("for $b in //book where $b/@old > 1 return $b", "nal");
  Site site(shelf(30));
  CHECK(cost::CostModel(site.statistics).estimate(plan).operators.at(plan.root).rows == Approx(10));
  cost::Statistics none;
  CHECK(cost::CostModel(none).estimate(plan).operators.at(plan.root).rows > 10);
}

TEST_CASE("cost formulas") {
  const Operator& join = *find_algebra("nal").signature()->find("Join");
  const auto value = [&](const std::string& text) {
    const SourcePtr source = make_source("<cost>", text);
    const cost::Formula formula({source, 0, static_cast<uint32_t>(text.size())}, join);
    return formula.value([](cost::Formula::Figure figure) {
      return figure.kind == cost::Formula::Figure::Kind::Calls ? 7.0 : 8.0 + figure.parameter;
    });
  };
  CHECK(value("rows + 2 * rows(left) - rows(right) / 5") == 7 + 18 - 2);
  CHECK(value("(1 + 2) * calls(predicate) # a comment\n - 1 - 1") == 19);
  CHECK(value("log(8) + sqrt(4) * max(1, min(2.5, 1e3))") == 8);
  CHECK(value("1 / 0 + log(0)") == 0);
  CHECK(value("1 - 2") == 0);
  CHECK_THROWS_WITH(value("rows(lfet)"), Catch::Contains("did you mean 'left'"));
  CHECK_THROWS_WITH(value("left * 2"), Catch::Contains("did you mean 'rows(left)'"));
  CHECK_THROWS_WITH(value("rows rows"), Catch::Contains("expected +"));
  CHECK_THROWS_WITH(value("min(1)"), Catch::Contains("expected ','"));
  CHECK_THROWS_WITH(value("2 *"), Catch::Contains("expected a number"));
  CHECK_THROWS_WITH(value("1e999"), Catch::Contains("out of range"));
}

TEST_CASE("each shipped operator has a formula that can be read") {
  cost::Statistics none;
  cost::CostModel model(none);
  for (const Algebra& algebra : algebras()) {
    for (const Operator* op : algebra.signature()->operators()) CHECK_NOTHROW(model.formula(*op));
  }
}

}  // namespace
}  // namespace xqopt
