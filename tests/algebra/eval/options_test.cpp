#include <fmt/core.h>

#include <catch2/catch.hpp>

#include "runtime/base/error.h"
#include "runtime/serialize/serializer.h"
#include "runtime/value/heap.h"
#include "tests/algebra/eval/support.h"

namespace xqopt::testing {
namespace {

constexpr const char* kLimitReached = "error XPDY0130";

/// Tuples with the integers from 1 to `last` in `column`.
std::string integers(std::string_view column, int64_t last) {
  return fmt::format("UnnestMap[${}]{{Call[op:to](1, {})}}(Singleton)", column, last);
}

/// With `around`, the function does something after it has called itself.
Plan recursion_of_depth(uint32_t calls, std::string_view around = "Call[string]") {
  return plan_of("core",
                 fmt::format("Module{{Function[f, $n]{{If{{{}(Apply[f, pure](Arithmetic[-]($n, "
                             "1))), \"bottom\"}}($n)}}}}(Apply[f, pure]({}))",
                             around, calls - 1));
}

TEST_CASE("an error has the place of the innermost term") {
  const Plan plan = plan_of("core", "Return{Sequence(1,\n  Arithmetic[idiv](1, 0))}(Start)");
  DynamicContext context;
  std::string place;
  try {
    CompiledPlan(plan, evaluators_of(plan)).run(context);
  } catch (const Error& error) {
    place = error.range().place();
  }
  CHECK(place == "test.plan:3:3");
}

TEST_CASE("a compiled plan runs on many contexts and leaves their settings alone") {
  const Plan plan = plan_of("core", R"(Module{Setting[base-uri, "b/"], External[$n, "n", item()]}(
                                         Sequence($n, Call[static-base-uri])))");
  const CompiledPlan compiled(plan, evaluators_of(plan));
  DynamicContext context;
  context.base_uri = "file:///a/";
  for (const int n : {1, 2}) {
    context.variables["n"] = {Item::integer(n)};
    CHECK(serialize(compiled.run(context)) == fmt::format("{} file:///a/b/", n));
  }
  CHECK(outcome(plan_of("core", "Context"), {}, context) == "error XPDY0002");
}

TEST_CASE("recursion has a stated limit") {
  CHECK(outcome(recursion_of_depth(kDeepestCall)) == "bottom");
  CHECK(outcome(recursion_of_depth(kDeepestCall + 1)) == kLimitReached);
  CHECK(outcome(recursion_of_depth(kDeepestCall + 1, "Sequence")) == "bottom");
}

TEST_CASE("a deep plan runs, and one that sharing makes huge is refused") {
  Plan plan = plan_of("core", "1");
  const auto wrap = [&](std::vector<Term> parts) {
    plan.root = plan.signature->make("Sequence", {}, {}, std::move(parts));
  };
  for (int i = 0; i < 50'000; ++i) wrap({plan.root});
  CHECK(outcome(plan) == "1");
  for (int i = 0; i < 40; ++i) wrap({plan.root, plan.root});
  CHECK(outcome(plan) == kLimitReached);
}

TEST_CASE("the step budget ends a run, also where errors are dropped") {
  const std::string endless = "Select{0}(" + integers("x", INT64_MAX - 1) + ")";
  for (const std::string& text : {
           fmt::format("Exists({})", endless),
           fmt::format("Exists(Cross({}, Select{{0}}(Singleton)))", endless),
           fmt::format("Exists(Join{{And{{0, Compare[=]($a, Sequence($b, Exists({})))}}}}({}, {}))",
                       endless, integers("a", 2), integers("b", 2)),
           std::string(R"(Module{Function[f, $s]{Apply[f, pure](Call[concat]($s, $s))}}(
                            Apply[f, pure]("a")))"),
       }) {
    INFO(text);
    CHECK(outcome(plan_of("nal", text), {.step_budget = 10'000}) == kLimitReached);
  }
}

TEST_CASE("indexed joins and stored constants take a linear number of steps") {
  const std::string sides = integers("x", 2000) + ", " + integers("y", 2000);
  const std::pair<std::string, std::string> cases[] = {
      {"Call[count](Return{1}(Join{Compare[eq]($y, $x)}(" + sides + ")))", "2000"},
      {"Call[count](Return{1}(AntiJoin{Compare[<]($x, $y)}(" + sides + ")))", "1"},
      {"Call[sum](Return{$n}(Group[$n, count]{Compare[=](Arithmetic[mod]($x, 2), "
       "Arithmetic[mod]($y, 2)), 1}(" +
           sides + ")))",
       "2000000"},
      {"Call[sum](Return{$n}(Group[$n, count]{Compare[>]($x, $y), $y}(" + sides + ")))", "1999000"},
      {"Call[count](Return{$all}(Sort{}(UnnestMap[$x]{$all}(Map[$all]{Call[op:to](1, 2000)}("
       "Singleton)))))",
       "4000000"},
  };
  for (const auto& [text, expected] : cases) {
    CHECK(outcome(plan_of("nal", text), {.step_budget = 20'000}) == expected);
  }
  CHECK(outcome(plan_of("nal", cases[0].first), {.eager = true, .step_budget = 20'000}) ==
        kLimitReached);
  CHECK(outcome(plan_of("rsf", R"(Call[sum](TupleAccess[$n](
          GroupBy[$n, count, $i, $m]{TupleAccess[$y](IN)}(LOuterJoin[$i, $m]{Compare[>]($x, $y)}(
            MapFromItem{Tuple[$x](IN)}(Call[op:to](1, 2000)),
            MapFromItem{Tuple[$y](IN)}(Call[op:to](1, 2000)))))))"),
                {.step_budget = 20'000}) == "1999000");
}

TEST_CASE("a long run reports its progress") {
  std::vector<uint64_t> reports;
  CHECK(outcome(plan_of("nal", "Exists(Select{0}(" + integers("x", 600'000) + "))"),
                {.progress = [&](uint64_t steps) { reports.push_back(steps); }}) == "false");
  REQUIRE(reports.size() == 2);
  CHECK(reports[0] < reports[1]);
}

TEST_CASE("a profile counts the calls and rows of each operator") {
  const Plan plan = plan_of(
      "nal", "Return{Sequence($x, $x)}(Select{Compare[gt]($x, 7)}(" + integers("x", 10) + "))");
  Profile profile;
  CHECK(outcome(plan, {.profile = &profile}) == "8 8 9 9 10 10");
  const auto calls_and_rows = [&](const Term& term) {
    return fmt::format("{} {}", profile.at(term).calls, profile.at(term).rows);
  };
  const Term& select = plan.root.operand("input");
  CHECK(calls_and_rows(plan.root) == "1 6");
  CHECK(calls_and_rows(plan.root.operand("result")) == "3 6");
  CHECK(calls_and_rows(select) == "1 3");
  CHECK(calls_and_rows(select.operand("predicate")) == "10 3");
  CHECK(calls_and_rows(select.operand("input")) == "1 10");
  CHECK(profile.at(plan.root).nanoseconds >= profile.at(select).nanoseconds);
}

}  // namespace
}  // namespace xqopt::testing
