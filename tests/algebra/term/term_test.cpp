#include <rapidcheck.h>

#include <catch2/catch.hpp>

#include "algebra/term/printer.h"
#include "algebra/term/scope.h"
#include "grammar/notation/plan_reader.h"
#include "grammar/notation/signature_reader.h"
#include "runtime/base/error.h"

using namespace xqopt;

namespace {

Term nal(std::string_view text) { return read_term(text, *shipped_signature("nal")); }

std::string names_of(const VariableSet& set) { return to_line(Term::list(set.by_name())); }

std::string complaint_about(std::string_view plan) {
  try {
    read_plan(make_source("p", plan));
  } catch (const Error& error) {
    return error.range().place() + " " + error.message();
  }
  return "accepted";
}

}  // namespace

TEST_CASE("equal terms are one object") {
  CHECK(nal("Select{$a}(Singleton)").id() != nal("Select{$b}(Singleton)").id());
  const Term first = nal("Select{$a}(Singleton)");
  CHECK(first.id() == nal("Select { $a } ( Singleton() )").id());
}

TEST_CASE("columns and free variables follow the signature") {
  const Term term =
      nal("Rename[$c, $a](Join{Compare[=]($a, $z)}(Map[$a]{$b}(Singleton), "
          "Map[$b]{$a}(Singleton)))");
  CHECK(names_of(term.columns()) == "[$b, $c]");
  CHECK(names_of(term.free_variables()) == "[$a, $b, $z]");
  CHECK(names_of(needed_in(term, 2, VariableSet({Term::variable("b")}))) == "[$a, $b]");

  const auto rsf = shipped_signature("rsf");
  CHECK(read_term("MapFromItem{Tuple[$x](IN)}(1)", *rsf).free_variables().empty());
  CHECK(names_of(read_term("Tuple[$x](IN)", *rsf).free_variables()) == "[$IN]");
}

TEST_CASE("substitution neither captures nor enters a scope that rebinds") {
  NameSupply names;
  const Term body = nal("Sequence(Let[$y]{Sequence($x, $y)}(1), Let[$x]{$x}($x))");
  names.reserve(body);
  const Term result = substitute(body, Term::variable("x"), Term::variable("y"), names);
  CHECK(canonical_form(result) ==
        canonical_form(nal("Sequence(Let[$p]{Sequence($y, $p)}(1), Let[$q]{$q}($y))")));
  CHECK(count_occurrences(body, Term::variable("x")) == 2);
  CHECK_FALSE(substitute(nal("Project[$x](Singleton)"), Term::variable("x"), nal("1"), names));
}

TEST_CASE("renaming apart keeps what an overwritten attribute means") {
  CHECK(to_line(rename_apart(nal("Return{$a}(Map[$a]{$a}(Map[$a]{1}(Singleton)))"))) ==
        "Return{$a_2}(Map[$a_2]{$a}(Map[$a]{1}(Singleton)))");
  CHECK(canonical_form(nal("Module{Global[$g](1), Function[f, $p]{Sequence($g, $p)}}($g)")) ==
        canonical_form(nal("Module{Global[$h](1), Function[f, $g]{Sequence($h, $g)}}($h)")));
  CHECK(canonical_form(nal("Let[$a]{Let[$b]{$a}(2)}(1)")) !=
        canonical_form(nal("Let[$a]{Let[$b]{$b}(2)}(1)")));
}

TEST_CASE("any word, variable and string reads back as printed") {
  const auto signature = shipped_signature("nal");
  const std::vector<std::string> pieces = {
      "a",  "Q{", "}",  ":", "*", "(", ")", "node", "element", "-",  ".", "1", "é",        "“", "`",
      "\"", "\\", "\n", " ", "#", "?", "_", "=",    "if",      "as", "e", ",", "\xC2\xA0", "+"};
  CHECK(rc::check([&] {
    std::string text;
    const auto length = *rc::gen::inRange(0, 6);
    for (int i = 0; i < length; ++i) text += *rc::gen::elementOf(pieces);
    const Term step = signature->make("Step", {Term::word("child"), Term::word(text)}, {},
                                      {Term::variable(text)});
    const Term term = signature->make("Sequence", {}, {}, {step, Term::string(text)});
    RC_ASSERT(read_term(to_text(term), *signature) == term);
  }));
}

TEST_CASE("a plan that is exponential as a tree prints in linear space") {
  const auto signature = shipped_signature("nal");
  Term term = nal("Call[true]");
  for (int i = 0; i < 60; ++i) term = signature->make("Sequence", {}, {}, {term, term});
  const std::string text = to_text(Plan{signature, term});
  CHECK(text.size() < 4000);
  CHECK(read_plan(make_source("p", text)).root == term);
}

TEST_CASE("a broken plan is reported with its place and cause") {
  const std::pair<const char*, const char*> cases[] = {
      {"algebra nal\nReturn{1}(Selct{1}(Singleton))",
       "p:2:11 unknown operator 'Selct' in algebra nal; did you mean 'Select'?"},
      {"algebra nal\nReturn(Singleton)", "p:2:1 Return takes 1 dependent operand in {}, not 0"},
      {"algebra nal\nReturn{1}(2)",
       "p:2:11 'input' of Return must be of sort tuples, but 2 is of sort items"},
      {"algebra nal\nStep[chld, a](Context)", "p:2:6 'chld' is no axis; did you mean 'child'?"},
      {"algebra nal\nSequence(1, Root($x))", "p:2:13 $x is not bound here"},
      {"algebra nal\nSingleton", "p:2:1 a plan must yield items, but this one is of sort tuples"},
      {"algebra nal\nSequence(1 2)", "p:2:12 expected ')', but found '2'"},
      {"algebra nall\n1", "p:1:9 unknown algebra 'nall'; did you mean 'nal'?"},
      {"algebra rsf\nMapToItem{1}(Tuple[$a](1, 2))", "p:2:14 Tuple needs as many values as names"},
      {"format 2\nalgebra nal\n1",
       "p:1:8 this xqopt reads formats up to 1; the file needs a newer one"},
  };
  for (const auto& [plan, complaint] : cases) CHECK(complaint_about(plan) == complaint);
}
