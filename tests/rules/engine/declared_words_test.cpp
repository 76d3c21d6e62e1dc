#include <catch2/catch.hpp>

#include "algebra/term/printer.h"
#include "grammar/notation/plan_reader.h"
#include "rules/engine/loading/rule_loader.h"
#include "rules/engine/rewriting/optimizer.h"

using namespace xqopt;

namespace {

std::string after_rules(std::string_view rules, std::string_view plan) {
  try {
    const Optimizer optimizer(load_rules("nal", {}, {make_source("test.rules", rules)}));
    const auto& signature = optimizer.rules().signature;
    return to_line(optimizer.optimize({signature, read_term(plan, *signature)}).plan().root);
  } catch (const Error& error) {
    return error.message();
  }
}

}  // namespace

TEST_CASE("a function recurses over a list") {
  const std::string rules =
      "function negated() => list()\n"
      "function negated(?first, ?rest...) => list(Call[not](?first), negated(?rest))\n"
      "rule r: Call[not](And{?all...}) => Or{negated(?all)}";
  CHECK(after_rules(rules, "Call[not](And{1, 2, 3})") ==
        "Or{Call[not](1), Call[not](2), Call[not](3)}");
  CHECK(after_rules(rules, "Call[not](And)") == "Or");
}

TEST_CASE("a function with no case for its arguments keeps the rule from firing") {
  const std::string rules =
      "function only(?x) => ?x if exactly-one(?x)\nrule r: DocOrder(?a) => only(?a)";
  CHECK(after_rules(rules, "DocOrder(1)") == "1");
  CHECK(after_rules(rules, "DocOrder(Sequence(1, 2))") == "DocOrder(Sequence(1, 2))");
}

TEST_CASE("a function that never ends is stopped") {
  CHECK(after_rules("function f(?x) => f(?x)\nrule r: Root(?a) => f(?a)", "Root(1)") ==
        "function f calls itself without end");
}

TEST_CASE("a property follows variables to their binders") {
  const std::string rules =
      "property natural(Call[count](_))\n"
      "property natural(Sequence(?parts...)) if natural(?parts)\n"
      "rule r: Call[abs](?n) => ?n if natural(?n)";
  CHECK(after_rules(rules,
                    "Return{Call[abs]($m)}(Map[$m]{$n}(UnnestMap[$n]{"
                    "Sequence(Call[count](1), Call[count](2))}(Singleton)))")
            .starts_with("Return{$m}"));
  CHECK(
      after_rules(rules, "Return{Call[abs]($n)}(Map[$n]{Sequence(Call[count](1), -1)}(Singleton))")
          .starts_with("Return{Call[abs]"));
  // An outer join may leave the column empty.
  CHECK(after_rules(rules,
                    "Return{Call[abs]($n)}(OuterJoin{1}(Singleton, "
                    "Map[$n]{Call[count](1)}(Singleton)))")
            .starts_with("Return{Call[abs]"));
}

TEST_CASE("a closed term is evaluated to literals of its very type") {
  const auto value_of = [](const std::string& term) {
    return after_rules("phase p: once top-down { r }\nrule r: Root(?e) => evaluate(?e)",
                       "Root(" + term + ")");
  };
  CHECK(value_of("Arithmetic[*](2, 3)") == "6");
  CHECK(value_of("Arithmetic[div](6, 3)") == "2.0");
  CHECK(value_of("Arithmetic[-](1e0, 3)") == "-2e0");
  CHECK(value_of("Arithmetic[div](1e0, 0)") == "Cast[xs:double](\"INF\")");
  CHECK(value_of("Cast[xs:byte](7)") == "Cast[xs:byte](\"7\")");
  CHECK(value_of("Compare[<](1, 2)") == "Call[true]");
  CHECK(value_of("Return{$x}(UnnestMap[$x]{Call[op:to](1, 2)}(Singleton))") == "Sequence(1, 2)");
  for (const std::string open : {"Arithmetic[div](1, 0)", "Call[current-date]", "Context",
                                 "Element[a]", "Call[op:to](1, 1000)"}) {
    CHECK(value_of(open) == "Root(" + open + ")");
  }
}

TEST_CASE("name tests come from strings, and give them back") {
  const std::string to_test = "rule r: Sequence(?s, ?e) => Step[self, name-test(?s, *)](?e)";
  CHECK(after_rules(to_test, "Sequence(\"a\", 1)") == "Step[self, *:a](1)");
  CHECK(after_rules(to_test, "Sequence(\"node()\", 1)") == "Sequence(\"node()\", 1)");
  const std::string back =
      "rule r: Step[_, ?t](_) => Sequence(namespace-of(?t), local-name-of(?t))";
  CHECK(after_rules(back, "Step[child, Q{u:v}p:a](1)") == "Sequence(\"u:v\", \"a\")");
  CHECK(after_rules(back, "Step[child, a](1)") == "Sequence(\"\", \"a\")");
  CHECK(after_rules(back, "Step[child, text()](1)") == "Step[child, text()](1)");
}

TEST_CASE("a final phase runs after the rounds") {
  CHECK(after_rules(
            "phase last: final { late }\nrule late: Root(_) => 0\n"
            "phase a: { b }\nphase z: { y }\nrule y: Root(1) => Root(2)\nrule b: Root(2) => 3",
            "Root(1)") == "3");
}

TEST_CASE("a two-way rule is two rules, which only a search applies unless a phase names one") {
  const std::string rule = "rule r: ?e <=> Let[$x]{$x}(?e)\n";
  const RuleSet rules = load_rules("nal", {}, {make_source("test.rules", rule)});
  REQUIRE(rules.phases.size() == 1);
  CHECK(rules.phases[0].searches);
  CHECK(rules.phases[0].rules.size() == 2);
  CHECK(after_rules(rule, "Let[$a]{$a}(1)") == "Let[$a]{$a}(1)");
  CHECK(after_rules(rule + "phase p: { r-reversed }", "Let[$a]{$a}(1)") == "1");
}
