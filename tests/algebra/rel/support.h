#pragma once

#include <string>
#include <vector>

#include "algebra/guide/operators.h"
#include "algebra/registry.h"
#include "grammar/notation/plan_reader.h"
#include "grammar/xquery/query_reader.h"
#include "rules/engine/loading/rule_loader.h"
#include "rules/engine/loading/translation.h"
#include "rules/engine/rewriting/optimizer.h"

// The plans that the tests of both back ends run.

namespace xqopt::testing {

inline Plan core_plan(const std::string& query) {
  return read_query(make_source("query.xq", query));
}

/// After the default rules of rel.
inline Plan optimized(const Plan& plan) {
  static const Optimizer optimizer(load_rules("rel", {"default"}));
  return optimizer.optimize(plan).plan();
}

inline Plan rel_plan(const std::string& query, bool with_rules = true) {
  const Plan plan = translate(core_plan(query), find_algebra("rel"));
  return with_rules ? optimized(plan) : plan;
}

/// Optimized with the guides of the documents that the query reads.
inline Plan guided_plan(const std::string& query, DynamicContext context) {
  return optimized(guided::with_own_guides(rel_plan(query, false), context));
}

struct PlanCase {
  Plan plan;
  std::string expected;  ///< The result, or "error CODE".
};

/// Plans that no translation gives, but a user's rules or plan files may.
inline std::vector<PlanCase> handwritten_plans() {
  const auto read = [](const std::string& text) {
    return read_plan(make_source("test.plan", "algebra rel\n" + text));
  };
  const SourcePtr twice = make_source("twice.rules", R"(
operator Twice[name: binder]{value: items}(input: table): table
    = Compute[?name]{Arithmetic[*](2, ?value)}(?input)
rule fuse: Compute[?name]{Arithmetic[*](2, ?value)}(?input) => Twice[?name]{?value}(?input)
)");
  return {
      {Optimizer(load_rules("rel", {}, {twice}))
           .optimize(rel_plan("for $x in (1, 2) return 2 * $x", false))
           .plan(),
       "2 4"},
      // A projection hides a column that the other side has too.
      {read("@1 := Table[$q, $a]{7, 8}\n"
            "Serialize[$a]{$p, $q}(Cross(SemiJoin[$a](Table[$p, $a]{1, 7, 8}, @1), "
            "Project[$q](@1)))"),
       "7 7 8 8"},
      {read("Serialize[$a]{$p, $q}("
            "Cross(Table[$p, $a]{1, 2}, Project[$q](Distinct[$q, $a](Table[$q, $a]{7, 8}))))"),
       "1 1 2 2"},
      // A content with two readers has one tree.
      {read("@1 := Content[$c, $e](Twig[$e, 1]{Element[e]}(Unit))\n"
            "Serialize[$same](Compute[$same]{Compare[is]($a, $b)}("
            "Aggregate[$b]{$c}(Aggregate[$a]{$c}(Unit, @1), @1)))"),
       "true"},
      {read("Serialize[$n](Aggregate[$n]{Call[count]($c)}(Unit, "
            "Content[$c, $a](Distinct[$a](Table[$p, $a]{\"x\", 1.5, \"x\", 2e0, 1.5, 2e0, "
            "\"y\"}))))"),
       "4"},
      {read("Serialize[$p]{$p}(SemiJoin[$a](Table[$p, $a]{\"x\", \"y\"}, Table[$q, $a]{\"y\"}))"),
       "2"},
      {read("Serialize[$p](Union[$p, $a](Table[$p, $a]{1}, Table[$p, $b]{2}))"), "error XPST0008"}};
}

}  // namespace xqopt::testing
