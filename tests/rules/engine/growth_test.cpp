#include <catch2/catch.hpp>

#include "grammar/xquery/query_reader.h"
#include "rules/engine/loading/plan_loader.h"
#include "rules/engine/loading/rule_loader.h"
#include "rules/engine/rewriting/optimizer.h"

using namespace xqopt;

namespace {

Optimization with_growth(const char* algebra, const std::string& rules, const std::string& query) {
  // With no budget of firings to end it, only the watch on growth can.
  return Optimizer(load_rules(algebra, {}, {make_source("test.rules", rules)}))
      .optimize(in_algebra(read_query(make_source("query", query)), algebra, "query"),
                {.most_firings = SIZE_MAX});
}

}  // namespace

TEST_CASE("a rule that keeps growing a plan is named") {
  const auto [algebra, rules] = GENERATE(table<const char*, const char*>({
      {"nal",
       "rule culprit: Return{?e}(?t) => Return{?e}(Project[columns(?t), $i](Number[$i](?t)))"},
      {"nal", "rule culprit: Sequence(?a, ?r...) => Sequence(?a, ?r..., ?a, ?r...)"},
      {"nal",
       "rule culprit: Return{?e}(?t) => Sequence(Return{?e}(Project[columns(?t)](?t)), 1)\n"
       "rule helper: Project[?c...](?t) => Number[$n](Distinct[?c...](?t))"},
      {"nal",
       "rule culprit: Return{?e}(UnnestMap[?x]{?i}(?t))\n"
       "  => Return{substitute(?e, ?x, Let[$y]{Sequence(?e, $y)}(1))}(UnnestMap[?x]{?i}(?t))\n"
       "  if ?t matches Singleton"},
      {"rel",
       "rule culprit: Serialize[?i]{?o...}(?t)\n"
       "  => Serialize[?i]{?o..., $n}(RowNumber[$n]{columns(?t)}(?t))"},
      {"rel",
       "rule culprit: StepJoin[?s...]{?c}(?t)\n"
       "  => StepJoin[?s...]{?c}(Distinct[columns(?t), $n](Attach[$n]{1}(?t)))\n"
       "phase p: top-down { culprit }"},
  }));
  CAPTURE(rules);
  CHECK_THROWS_MATCHES(with_growth(algebra, rules, "for $a in //a return ($a, $a, $a)"), LimitError,
                       Catch::Predicate<LimitError>([](const LimitError& error) {
                         return error.message().find("culprit") != std::string::npos;
                       }));
}

TEST_CASE("a rule that stops may double a list up to a large size") {
  const Optimization done = with_growth(
      "nal", "rule r: Sequence(?a...) => Sequence(?a..., ?a...) prefer length(?a) < 50000", "1, 2");
  CHECK(done.plan().root.children().size() == 65536);
}

TEST_CASE("a rule that grows a large plan in each place once is no runaway") {
  std::string query = "0";
  for (int i = 1; i <= 5000; ++i) query += ", abs(" + std::to_string(i) + ")";
  const Optimization done = with_growth(
      "nal", "rule r: Call[abs](?n) => If{?n, Call[op:negate](?n)}(Compare[ge](?n, 0))", query);
  CHECK(done.firings == 5000);
}
