#include "rules/engine/checking/assumptions.h"

#include <catch2/catch.hpp>

#include "grammar/notation/plan_reader.h"

namespace xqopt::check {
namespace {

bool is_apart(const std::string& text) {
  const Plan plan = read_plan(make_source("plan", text));
  return has_binders_apart(plan.root, *plan.signature);
}

TEST_CASE("in a tree, binders meet in a scope or in a tuple") {
  CHECK(is_apart("algebra nal Sequence(Let[$x]{$x}(1), Let[$x]{$x}(2))"));
  CHECK_FALSE(is_apart("algebra nal Let[$x]{Let[$x]{$x}(2)}(1)"));
  CHECK_FALSE(is_apart("algebra nal Return{$x}(Map[$x]{2}(Map[$x]{1}(Singleton)))"));
  CHECK_FALSE(
      is_apart("algebra nal Return{$x}(Cross(Map[$x]{1}(Singleton), Map[$x]{2}(Singleton)))"));
  CHECK(is_apart("algebra bsa Project[item]{$y}(Product(In[$x, item](1), In[$y, item]($x)))"));
}

TEST_CASE("in a DAG, only keys and shared subplans have names in common") {
  const std::string tables =
      "algebra rel @1 := Table[$k, $a]{1} @2 := Table[$k, $b]{2} @3 := Table[$k, $a]{3} ";
  CHECK(is_apart(tables + "Serialize[$a](Join[$k](@1, @2))"));
  CHECK(is_apart(tables + "Serialize[$a](Join[$k](@1, Select{$a}(@1)))"));
  CHECK(is_apart(tables + "Serialize[$a](Union[$k, $a](@1, @3))"));
  CHECK_FALSE(is_apart(tables + "Serialize[$a](Cross(@1, @2))"));
  CHECK_FALSE(is_apart(tables + "Serialize[$a](Join[$k](@1, @3))"));
  CHECK_FALSE(is_apart(tables + "Serialize[$a](SemiJoin[$k](@1, @3))"));
  CHECK_FALSE(is_apart(tables + "Serialize[$a](Attach[$a]{2}(@1))"));
}

}  // namespace
}  // namespace xqopt::check
