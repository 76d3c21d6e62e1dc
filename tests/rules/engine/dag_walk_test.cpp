#include <catch2/catch.hpp>

#include "algebra/registry.h"
#include "algebra/term/printer.h"
#include "grammar/notation/plan_reader.h"
#include "rules/engine/loading/rule_loader.h"
#include "rules/engine/rewriting/optimizer.h"
#include "runtime/base/error.h"
#include "runtime/function/context.h"
#include "runtime/value/heap.h"

using namespace xqopt;

namespace {

Optimization rewrite_tables(const std::string& rules, std::string_view plan,
                            const RewriteOptions& options = {}) {
  const Optimizer optimizer(load_rules("rel", {}, {make_source("test.rules", rules)}));
  const auto& signature = optimizer.rules().signature;
  return optimizer.optimize({signature, read_term(plan, *signature)}, options);
}

std::string in_phase(const char* strategy, const std::string& rule) {
  return "rule r: " + rule + "\nphase p: " + strategy + " { r }";
}

/// A plan of `levels` joins, each of the one below with itself: 2^levels operators as a tree.
std::string doubling_plan(int levels) {
  std::string text = "@0 := Attach[$unused]{0}(Table[$p, $a]{7, 8})\n";
  for (int level = 1; level <= levels; ++level) {
    const std::string below = "@" + std::to_string(level - 1);
    text += "@" + std::to_string(level) + " := Join[$p](" + below + ", " + below + ")\n";
  }
  return text + "Serialize[$a]{$p}(@" + std::to_string(levels) + ")";
}

const std::string kDropUnused = "Attach[?x]{_}(?t) => ?t if not needed(?x)";

}  // namespace

TEST_CASE("a shared table is rewritten once, for what all its parents need") {
  const char* strategy =
      GENERATE("fixpoint top-down", "fixpoint bottom-up", "once top-down", "once bottom-up");
  const Optimization result =
      rewrite_tables(in_phase(strategy, kDropUnused),
                     "@1 := Attach[$c]{3}(Attach[$b]{2}(Attach[$a]{1}(Unit)))\n"
                     "Serialize[$a]{$c}(Cross(Project[$a](@1), Project[$c](@1)))");
  const std::string shared = "Attach[$c]{3}(Attach[$a]{1}(Unit))";
  CHECK(result.firings == 1);
  CHECK(to_line(result.plan().root) ==
        "Serialize[$a]{$c}(Cross(Project[$a](" + shared + "), Project[$c](" + shared + ")))");
}

TEST_CASE("nothing unfolds a DAG") {
  const char* strategy = GENERATE("fixpoint top-down", "fixpoint bottom-up");
  RewriteOptions options;
  size_t seen = 0;
  options.on_firing = [&](const Firing& firing) { seen = count_operators(firing.plan.root); };
  const Plan plan =
      rewrite_tables(in_phase(strategy, kDropUnused), doubling_plan(80), options).plan();
  CHECK(seen == 82);
  CHECK(read_term(to_text(plan.root), *plan.signature) == plan.root);
  CHECK(count_operators(canonical_form(plan.root)) == 82);
  CHECK(count_occurrences(plan.root, Term::integer(9)) == 0);
  CHECK(rewrite_tables("rule r: Serialize[?x]{_}(?c holding Table[...]{9}) => 1", doubling_plan(80))
            .firings == 0);

  Heap heap;
  const Heap::Scope scope(heap);
  DynamicContext context;
  CHECK(compile(plan).run(context).size() == 2);
}

TEST_CASE("each firing on a DAG shows the plan that stopping there gives") {
  const std::string rules =
      in_phase(GENERATE("fixpoint top-down", "fixpoint bottom-up"), kDropUnused);
  const char* plan =
      "@1 := Attach[$c]{3}(Attach[$b]{2}(Attach[$a]{1}(Unit)))\n"
      "Serialize[$a](Cross(Attach[$d]{4}(@1), Attach[$e]{5}(@1)))";
  std::vector<Term> shown;
  rewrite_tables(rules, plan,
                 {.on_firing = [&](const Firing& f) { shown.push_back(f.plan.root); }});
  REQUIRE(shown.size() == 4);
  for (size_t firings = 1; firings <= shown.size(); ++firings) {
    CHECK(rewrite_tables(rules, plan, {.stop_after = firings}).plan().root == shown[firings - 1]);
  }
}

TEST_CASE("a single pass over a DAG does not meet what it has made") {
  const std::string rules = in_phase(GENERATE("once top-down", "once bottom-up"),
                                     "Distinct[?k](?t) => Distinct[?k](Distinct[?k](?t))");
  CHECK(rewrite_tables(rules, "Serialize[$a](Distinct[$a](Distinct[$p, $a](Table[$p, $a]{1})))")
            .firings == 1);
}

TEST_CASE("faulty rules on a DAG are stopped and named") {
  const char* strategy = GENERATE("fixpoint top-down", "fixpoint bottom-up");
  const char* plan = "Serialize[$a](Cross(Attach[$a]{1}(Unit), Attach[$b]{2}(Unit)))";
  const auto run = [&](const char* rule, const RewriteOptions& options = {}) {
    rewrite_tables(in_phase(strategy, rule), plan, options);
  };
  using Catch::Contains;
  CHECK_THROWS_WITH(run("Cross(?a, ?b) => Cross(?b, ?a)"), Contains("these rules loop: r -> r"));
  CHECK_THROWS_WITH(run("Attach[_]{_}(?t) => ?t"), Contains("drops column $a"));
  const char* growing = "Attach[?x]{?v}(?t) => Attach[?x]{?v}(Select{1}(?t))";
  CHECK_THROWS_WITH(run(growing, {.most_firings = 50}), Contains("--max-firings"));
  CHECK_THROWS_WITH(run(growing, {.largest_plan = 20}), Contains("--max-plan-size"));
}
