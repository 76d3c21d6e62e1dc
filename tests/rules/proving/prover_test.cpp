#include "rules/engine/proving/prover.h"

#include <catch2/catch.hpp>
#include <cstdlib>

#include "rules/engine/loading/rule_loader.h"
#include "rules/engine/proving/theory.h"

namespace xqopt::proof {
namespace {

using Catch::Contains;
using Verdict = Proof::Verdict;

Proof proof_of(const std::string& text, ProofOptions options = {}) {
  const RuleSet rules = load_rules("nal", {}, {make_source("<test>", text)});
  return Prover(rules.signature, options).prove(*rules.rules.back());
}

constexpr const char* kCountRule = "rule r: Compare[>](Call[count](?e), 0) => Call[exists](?e)";

TEST_CASE("a proof says which lemmas it used, and whether the rule holds both ways") {
  const Proof both = proof_of(kCountRule);
  CHECK(both.verdict == Verdict::Proved);
  CHECK(both.holds_both_ways);
  CHECK(both.lemmas.contains("order-of-integers"));
  CHECK(both.lemmas.contains("fn:count"));

  const Proof skipping = proof_of("rule r: Call[exactly-one](?e) => ?e");
  CHECK(skipping.verdict == Verdict::Proved);
  CHECK_FALSE(skipping.holds_both_ways);
}

TEST_CASE("a list of any length is proved as such, unless a meaning has to take it apart") {
  CHECK(proof_of("rule r: And{?a..., ?b...} => And{?b..., ?a...}").verdict == Verdict::Proved);
  const Proof bounded = proof_of("rule r: Call[exists](Tuple(...)) => Call[true]");
  CHECK(bounded.verdict == Verdict::Bounded);
  CHECK(bounded.longest_list == 2);
}

TEST_CASE("an operator of a rule file is proved through its definition") {
  const std::string scan = R"(
operator FilteredScan[name: binder]{items: items, condition: items}(input: tuples): tuples
    = Select{?condition}(UnnestMap[?name]{?items}(?input))
)";
  CHECK(proof_of(scan + "rule r: Select{?c}(UnnestMap[?x]{?e}(?t)) => FilteredScan[?x]{?e, ?c}(?t)")
            .verdict == Verdict::Proved);
  CHECK(proof_of(scan + "rule r: UnnestMap[?x]{?e}(?t) => FilteredScan[?x]{?e, ?x}(?t)").verdict ==
        Verdict::Open);
}

TEST_CASE("a predicate that calls itself is used through an induction") {
  const Proof proof = proof_of(R"(
predicate by-children(?e): at-most-one(?e) or (?e matches Step[child, _](?from), by-children(?from))
rule r: DocOrder(Step[child, _](?e) as ?step) => ?step if ordered(?e), by-children(?e))");
  CHECK(proof.verdict == Verdict::Proved);
}

TEST_CASE("groups, numberings and stretches of a sequence are proved") {
  for (const char* rule : {
           "Distinct[?k...](Distinct[?k...](?t)) => Distinct[?k...](?t)",
           "GroupBy{GroupKey[?k](?x)}(?t) => Distinct[?k](Map[?k]{Call[data](?x)}(?t)) if "
           "variable(?x)",
           "SemiJoin{?p}(?l, ?r) => Project[columns(?l)](Distinct[$n, "
           "columns(?l)](Join{?p}(Number[$n](?l), ?r)))",
           "Sort{Key[ascending, _](?i)}(Number[?i](_) as ?numbered) => ?numbered",
           "Call[head](Call[reverse](?e)) => Call[op:last-item](?e)",
           "Call[exists](Call[tail](?e)) => Compare[>](Call[count](?e), 1)",
       }) {
    INFO(rule);
    CHECK(proof_of(std::string("rule r: ") + rule).verdict == Verdict::Proved);
  }
}

TEST_CASE("evaluate gives the value of its term, and a declared function leaves a rule open") {
  CHECK(proof_of("rule r: Arithmetic[_](_, _) as ?e => evaluate(?e)").verdict == Verdict::Proved);
  CHECK(
      proof_of("function kept(?e) => ?e\nrule r: Call[data](?e) => Call[data](kept(?e))").verdict ==
      Verdict::Open);
}

TEST_CASE("an open rule names the obligation that stuck, in its own terms") {
  const Proof proof = proof_of("rule r: Select{?p}(Select{?q}(?t)) => Select{?q}(Select{?p}(?t))");
  CHECK(proof.verdict == Verdict::Open);
  CHECK_THAT(proof.obstacle, Contains("new error") && Contains("?p fails"));
  CHECK_THAT(proof.stuck_case, Contains("Select{?q}(Select{?p}(?t))"));
}

TEST_CASE("a guard after prefer proves nothing") {
  CHECK(proof_of("rule r: DocOrder(?e) => ?e if ordered(?e)").verdict == Verdict::Proved);
  CHECK(proof_of("rule r: DocOrder(?e) => ?e prefer ordered(?e)").verdict == Verdict::Open);
}

TEST_CASE("a rule that can never fire is not called proved") {
  const Proof proof = proof_of("rule r: Element[a] as ?e => 1 if not constructs(?e)");
  CHECK(proof.verdict == Verdict::Open);
  CHECK_THAT(proof.obstacle, Contains("hold of no term"));
}

TEST_CASE("without a solver or without time, a rule is open") {
  CHECK_THAT(proof_of(kCountRule, {.seconds_a_rule = 0}).obstacle, Contains("time"));
  const std::string path = std::getenv("PATH");
  setenv("PATH", "/nonexistent", 1);
  const Proof proof = proof_of(kCountRule);
  setenv("PATH", path.c_str(), 1);
  CHECK(proof.verdict == Verdict::Open);
  CHECK_THAT(proof.obstacle, Contains("z3 is not installed"));
}

TEST_CASE("a saved question is one that a solver answers") {
  const Proof proof = proof_of(kCountRule, {.explains = true});
  REQUIRE_FALSE(proof.questions.empty());
  CHECK_THAT(proof.normal_forms, Contains("len(?e)"));
  Solver z3({"z3", "-in"});
  z3.begin(proof.questions[0].script);
  CHECK(z3.ask("", 60) == "unsat\n");
}

}  // namespace
}  // namespace xqopt::proof
