#include "rules/engine/rewriting/optimizer.h"

#include <catch2/catch.hpp>

#include "algebra/term/printer.h"
#include "grammar/notation/plan_reader.h"
#include "rules/engine/loading/rule_loader.h"
#include "runtime/base/error.h"

using namespace xqopt;

namespace {

/// The plan after the rules, or the message of the error that they end in.
std::string rewritten(std::string_view rules, std::string_view plan,
                      const RewriteOptions& options = {}) {
  const Optimizer optimizer(load_rules("nal", {}, {make_source("test.rules", rules)}));
  const auto& signature = optimizer.rules().signature;
  try {
    return to_line(
        optimizer.optimize({signature, read_term(plan, *signature)}, options).plan().root);
  } catch (const LimitError& error) {
    return "limit: " + error.message();
  } catch (const Error& error) {
    return "error: " + error.message();
  }
}

struct Example {
  const char* rules;
  const char* plan;
  const char* outcome;
};

void check_all(std::initializer_list<Example> examples) {
  for (const Example& example : examples) {
    INFO(example.rules);
    CHECK(rewritten(example.rules, example.plan) == example.outcome);
    // With an observer, no rule takes the short way for syntactic ones.
    CHECK(rewritten(example.rules, example.plan, {.on_firing = [](const Firing&) {}}) ==
          example.outcome);
  }
}

}  // namespace

TEST_CASE("patterns") {
  check_all({
      {"rule r: Sequence(?a, ?a) => ?a", "Sequence(Sequence(1, 1), 2)", "Sequence(1, 2)"},
      {"rule r: Sequence(_, ?a) => ?a", "Sequence(1, 2)", "2"},
      {"rule r: Root(DocOrder(_) as ?a) => ?a", "Root(DocOrder(1))", "DocOrder(1)"},
      {"rule r: Root(?a) | DocOrder(?a) => ?a", "Root(DocOrder(1))", "1"},
      {"rule r: Call[not | empty](?a) => ?a", "Call[not](Call[exists](Call[empty](1)))",
       "Call[exists](1)"},
      {"class C = And | Or\nrule r: ?op@C{?a, ?op{?b...}} => ?op{?a, ?b...}",
       "Or{1, Or{2, And{3}}}", "Or{1, 2, And{3}}"},
      {"rule r: Sequence(?a..., 0, ?b...) => Sequence(?a..., ?b...)", "Sequence(0, 1, 0, 2, 0)",
       "Sequence(1, 2)"},
      {"rule r: Arithmetic[+](either(0, ?a)) => ?a", "Arithmetic[+](Arithmetic[+](0, 5), 0)", "5"},
      {"rule r: Root(?c holding 1) => Root(?c holding 2)", "Sequence(1, Root(And{3, Or{1}}))",
       "Sequence(1, Root(And{3, Or{2}}))"},
      {"rule r: 1 => \"one\"", "Sequence(1, 2)", "Sequence(\"one\", 2)"},
      {"rule r: Step[child, rule](?a) => Step[child, if](?a)", "Step[child, rule](Context)",
       "Step[child, if](Context)"},
  });
}

TEST_CASE("guards and builders") {
  check_all({
      {"rule r: Root(?a) => ?a if literal(?a) and not ?a = 1 or ?a matches Context",
       "Sequence(Root(1), Root(2), Root(Context))", "Sequence(Root(1), 2, Context)"},
      {"rule r: Sequence(..., ?a, ...) => ?a if ?a > 4", "Sequence(3, 4, 5, 6)", "5"},
      {"rule r: Root(?a) => ?b if let ?b = Sequence(?a, ?a)", "Root(1)", "Sequence(1, 1)"},
      {"rule r: Root(?a) => Let[$x]{$x}(?a)", "Let[$x]{Root($x)}(1)",
       "Let[$x]{Let[$x_2]{$x_2}($x)}(1)"},
      {"rule r: Let[?x]{?b}(?v) => substitute(?b, ?x, ?v) if variable(?v)",
       "Let[$y]{Let[$x]{Let[$y]{Sequence($x, $y)}(2)}($y)}(1)",
       "Let[$y]{Let[$y_2]{Sequence($y, $y_2)}(2)}(1)"},
      {"predicate ends(?e): ?e = 0 or (?e matches Root(?f), ends(?f))\nrule r: DocOrder(?e) => 1 "
       "if ends(?e)",
       "Sequence(DocOrder(Root(Root(0))), DocOrder(Root(2)))", "Sequence(1, DocOrder(Root(2)))"},
      {"rule r: Map[?x]{_}(?t) => ?t if not needed(?x)",
       "Return{$b}(Map[$c]{1}(Map[$b]{$a}(Map[$a]{1}(Singleton))))",
       "Return{$b}(Map[$b]{$a}(Map[$a]{1}(Singleton)))"},
  });
}

TEST_CASE("a search that is cut short in a large term still finds what there is") {
  std::string filler = "Context";
  for (int n = 0; n < 100; ++n) filler = "DocOrder(" + filler + ")";
  const std::string rule =
      "rule r: Root(?c holding Call[not](?x)) => ?x if ?c matches Sequence(?x, ...)";
  CHECK(rewritten(rule, "Root(Sequence(2, Call[not](1), " + filler + ", Call[not](2)))") == "2");
  for (const char* start :
       {"Root(Sequence(3, Call[not](1), ", "Root(Call[concat](Call[not](1), "}) {
    CHECK(rewritten(rule, start + filler + "))") == start + filler + "))");
  }
}

TEST_CASE("same() lets inner names differ, but not what a column holds") {
  const char* rule = "rule r: Sequence(Return{_}(?a), Return{_}(?b)) => 0 if same(?a, ?b)";
  const char* swapped =
      "Sequence(Return{$a}(Map[$a]{1}(Map[$b]{2}(Singleton))), "
      "Return{$a}(Map[$b]{1}(Map[$a]{2}(Singleton))))";
  check_all({
      {rule, swapped, swapped},
      {rule,
       "Sequence(Return{$a}(Map[$a]{Let[$x]{$x}(1)}(Singleton)), "
       "Return{$a}(Map[$a]{Let[$y]{$y}(1)}(Singleton)))",
       "0"},
  });
}

TEST_CASE("an operator keeps its place in the source when a rule substitutes below it") {
  const Optimizer optimizer(load_rules(
      "nal", {},
      {make_source("r", "rule r: Let[?x]{?b}(?v) => DocOrder(substitute(?b, ?x, ?v))")}));
  const Plan plan = read_plan(make_source("p", "algebra nal\nLet[$x]{\nRoot(\nCall[not]($x))}(1)"));
  const Plan after = optimizer.optimize(plan).plan();
  CHECK(after.places->find(after.root).line() == 2);
  CHECK(after.places->find(after.root[0]).line() == 3);
  CHECK(after.places->find(after.root[0][0]).line() == 4);
}

TEST_CASE("one term has the facts of the place where it stands") {
  CHECK(rewritten("rule r: DocOrder(?e) => ?e if at-most-one(?e)",
                  "Sequence(Let[$x]{DocOrder($x)}(Context), "
                  "Let[$x]{DocOrder($x)}(Sequence(Context, Context)))") ==
        "Sequence(Let[$x]{$x}(Context), Let[$x]{DocOrder($x)}(Sequence(Context, Context)))");
}

TEST_CASE("strategies and priorities") {
  const std::string rules = "rule outer: Root(Root(?a)) => 1\nrule inner: Root(0) => 2\n";
  CHECK(rewritten(rules + "phase p: fixpoint top-down { outer, inner }", "Root(Root(0))") == "1");
  CHECK(rewritten(rules + "phase p: fixpoint bottom-up { outer, inner }", "Root(Root(0))") ==
        "Root(2)");
  for (const std::string direction : {"top-down", "bottom-up"}) {
    CHECK(rewritten("rule r: Root(?a) => DocOrder(Root(?a))\nphase p: once " + direction + " { r }",
                    "Root(Root(0))") == "DocOrder(Root(DocOrder(Root(0))))");
  }
  CHECK(rewritten("rule a: Root(_) => 1\nrule b priority 1: Root(_) => 2", "Root(0)") == "2");
  CHECK(rewritten("rule a: 2 => 3\nrule b: 1 => 2\nphase p: { a }\nphase q: { b }", "Root(1)") ==
        "Root(3)");
  CHECK(rewritten("rule r: Root(?a) => ?a", "Root(Root(Root(0)))", {.stop_after = 2}) == "Root(0)");
}

TEST_CASE("a firing that does not fit its place is an error") {
  check_all({
      {"rule r: Let[_]{?b}(_) => ?b", "Let[$x]{$x}(1)", "error: rule r leaves $x unbound"},
      {"rule r: Map[_]{_}(?t) => ?t", "Return{$x}(Map[$x]{1}(Singleton))",
       "error: rule r drops column $x, which the plan reads"},
      {"rule r: Project[...](?t) => ?t", "Let[$x]{Return{$x}(Project(Map[$x]{1}(Singleton)))}(2)",
       "error: rule r adds column $x, which hides a variable that the plan reads"},
      {"rule r: ?op(?a) => ?a", "Exists(Singleton)",
       "error: rule r turns a term of sort items into one of sort tuples"},
  });
}

TEST_CASE("a loop is reported as the rules that repeat") {
  check_all({
      {"rule a: Root(?e) => DocOrder(?e)\nrule b: DocOrder(?e) => Root(?e)", "Root(0)",
       "limit: these rules loop: a -> b"},
      {"rule a: Root(?e) => DocOrder(?e)\nrule b: DocOrder(?e) => Root(?e)\nphase p: { a }\nphase "
       "q: { b }",
       "Root(0)", "limit: these rules loop: a -> b"},
      {"rule a: Root(?e) => Let[$x]{$x}(?e)\nrule b: Let[?x]{?x}(?e) => Root(?e)", "Root(0)",
       "limit: these rules loop: a -> b"},
      {"rule a: Let[?x]{?x}(?e) => Let[$y]{$y}(?e)", "Let[$x]{$x}(0)",
       "limit: these rules loop: a"},
      {"rule double: Root(?e) => Root(Sequence(?e, ?e))", "Root(0)",
       "limit: the plan has grown past 100020 operators (--max-plan-size); these rules repeat: "
       "double"},
  });
  CHECK(rewritten("rule grow: Root(?e) => DocOrder(Root(?e))", "Root(0)",
                  {.largest_plan = SIZE_MAX}) ==
        "limit: rewriting has not ended after 10020 firings (--max-firings); these rules repeat: "
        "grow");
}

TEST_CASE("a pattern with too many ways to match reaches a limit") {
  std::string plan = "Sequence(1";
  for (int n = 0; n < 2000; ++n) plan += ", 1";
  CHECK(rewritten("rule r: Sequence(..., ..., ..., ..., 0) => 1", plan + ")") ==
        "limit: this pattern has too many ways to match");
}

TEST_CASE("a declared operator has the scoping and the facts of its definition") {
  const std::string declaration =
      "operator Each[x: binder]{items: items, keep: items}(t: tuples): tuples\n"
      "    = Select{?keep}(UnnestMap[?x]{?items}(?t))\n";
  const RuleSet rules = load_rules("nal", {}, {make_source("test.rules", declaration)});
  const Term term = read_term("Each[$x]{Sequence($a, $x), Sequence($x, $b)}(Map[$a]{1}(Singleton))",
                              *rules.signature);
  CHECK(to_line(Term::list(term.columns().by_name())) == "[$a, $x]");
  CHECK(to_line(Term::list(term.free_variables().by_name())) == "[$b, $x]");
  CHECK(rewritten(declaration + "rule r: Exists(?t) => 0 if at-most-one(?t)",
                  "Sequence(Exists(Each[$x]{1, 1}(Singleton)), Exists(Each[$y]{Sequence(1, 2), "
                  "1}(Singleton)))") ==
        "Sequence(0, Exists(Each[$y]{Sequence(1, 2), 1}(Singleton)))");
}

TEST_CASE("two large counts of uses are told apart") {
  std::string counts;
  for (int i = 0; i < 1200; ++i) counts += ", Call[count]($x)";
  const char* rule =
      "rule r: Let[?x]{?body}(_) => 0 if uses(?body, ?x) = uses(?body, Call[count](?x))";
  CHECK(rewritten(rule, "Let[$x]{Sequence(1" + counts + ")}(1)") == "0");
  CHECK(rewritten(rule, "Let[$x]{Sequence($x" + counts + ")}(1)").starts_with("Let"));
}
