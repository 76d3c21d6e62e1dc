// The forms of Core that translations and rules depend on.

#include <catch2/catch.hpp>

#include "algebra/term/printer.h"
#include "grammar/xquery/query_reader.h"

namespace xqopt {
namespace {

struct CoreForm {
  const char* query;
  const char* core;
};

const CoreForm kCoreForms[] = {
    // Operators
    {"1 + 2 * 3 - 4", "Arithmetic[-](Arithmetic[+](1, Arithmetic[*](2, 3)), 4)"},
    {"1 or 2 and 3 and 4 or 5", "Or{1, And{2, 3, 4}, 5}"},
    {"'a' || 1 to 2 || 'b'", R"(Call[concat]("a", Call[op:to](1, 2), "b"))"},
    {"-.5 => abs()", "Call[abs](Call[op:negate](0.5))"},
    {"xs:int('1')", R"(Cast[xs:int?]("1"))"},
    {"xs:QName('local:a')",
     R"(Call[QName]("http://www.w3.org/2005/xquery-local-functions", "local:a"))"},
    {"1 treat as item()+ + 2", "Arithmetic[+](Treat[item()+](1), 2)"},
    {"1 cast as xs:int * 2", "Arithmetic[*](Cast[xs:int](1), 2)"},
    // Paths
    {"a/b", "DocOrder(Step[child, b](Step[child, a](Context)))"},
    {"//@a",
     "DocOrder(Step[attribute, a](DocOrder(Step[descendant-or-self, node()](Root(Context)))))"},
    {"a[b]",
     "Return{$dot}(Where{Step[child, b]($dot)}(For[$dot]{Step[child, a](Context)}(Start)))"},
    {"./a[1]",
     "DocOrder(Return{Return{$dot}(Where{Compare[eq]($pos, 1)}(ForAt[$dot, $pos]{Step[child, "
     "a]($node)}(Start)))}(For[$node]{Context}(Start)))"},
    {".[last()]",
     "Let[$seq]{Let[$last]{Return{$dot}(Where{Compare[eq]($pos, $last)}(ForAt[$dot, "
     "$pos]{$seq}(Start)))}(Call[count]($seq))}(Context)"},
    {".[.]",
     "Return{$dot}(Where{Call[op:predicate]($dot, $pos)}(ForAt[$dot, $pos]{Context}(Start)))"},
    {"./name()", "DocOrder(Return{Call[name]($dot)}(For[$dot]{Call[op:nodes](Context)}(Start)))"},
    {"6/3", "DocOrder(Return{3}(Where{Call[op:nodes]($dot)}(For[$dot]{6}(Start))))"},
    {"declare namespace p = 'u'; b/p:a", "DocOrder(Step[child, Q{u}a](Step[child, b](Context)))"},
    // FLWOR
    {"let $a := 1 for $a in $a let $IN := $a return $IN",
     "Let[$a]{Return{$IN_2}(Bind[$IN_2]{$a_2}(For[$a_2]{$a}(Start)))}(1)"},
    {"for $a in 1, $b in 2 group by $k := $a return $b",
     "Return{$b_2}(GroupBy{GroupKey[$k]($a), Collect[$b_2]($b)}(For[$b]{2}(For[$a]{1}(Start))))"},
    {"some $a as xs:int in 1 satisfies $a", "Some{$a}(For[$a]{Assert[xs:int*](1)}(Start))"},
    // Constructors
    {"<a b='x{1}'> <c/>t{2} </a>", R"(Element[a](Attribute[b]("x", 1), Element[c], "t", 2))"},
    // The prolog
    {"declare variable $unused := 1; declare function local:unused() { 2 }; 3", "3"},
    {"declare variable $a := $b; declare variable $b external; $a",
     R"(Module{External[$b, "b", item()*], Global[$a]($b)}($a))"},
    {"declare function local:f() { local:g() }; declare function local:g() { text {1} }; local:f()",
     "Module{Function[local:f]{Apply[local:g, constructs]}, Function[local:g]{Text(1)}}"
     "(Apply[local:f, constructs])"},
    {"declare variable $n := <n/>; declare function local:f($x as xs:int) { $n }; local:f(1)",
     "Module{Function[local:f, $x]{Let[$x_2]{$n}(Coerce[xs:int]($x))}, Global[$n](Element[n])}"
     "(Apply[local:f, pure](1))"},
    {"declare copy-namespaces no-preserve, inherit; 1",
     R"(Module{Setting[copy-namespaces, "no-preserve,inherit"]}(1))"},
};

TEST_CASE("a query is normalized to the agreed form of Core") {
  for (const auto& [query, core] : kCoreForms) {
    INFO(query);
    CHECK(to_line(read_query(make_source("q.xq", query)).root) == core);
  }
}

TEST_CASE("every operator has a place") {
  for (const CoreForm& form : kCoreForms) {
    const Plan plan = read_query(make_source("q.xq", form.query));
    for_each_subterm(plan.root, [&](const Term& term) {
      INFO(form.query << ": " << to_line(term));
      if (term.is_apply()) CHECK(plan.places->find(term));
    });
  }
  const Plan plan = read_query(make_source("q.xq", "('ä',\n 1 + 2 idiv 0)"));
  CHECK(plan.places->find(plan.root[1][2]).text() == "2 idiv 0");
}

}  // namespace
}  // namespace xqopt
