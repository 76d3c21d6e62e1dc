// Queries whose reading is delicate, judged by their results.

#include <catch2/catch.hpp>

#include "algebra/core/core.h"
#include "algebra/eval/evaluate.h"
#include "grammar/xquery/query_reader.h"
#include "runtime/function/context.h"
#include "runtime/serialize/serializer.h"
#include "runtime/value/heap.h"

namespace xqopt {
namespace {

void check_results(std::initializer_list<std::pair<const char*, const char*>> cases) {
  Evaluators evaluators;
  core::add_evaluators(evaluators);
  for (const auto& [query, expected] : cases) {
    Heap heap;
    const Heap::Scope scope(heap);
    const DocumentPtr document = parse_document(
        "<r><for>6</for><div>3</div><g><x>1</x><x>2</x></g><g><x>3</x><x>4</x></g></r>");
    DynamicContext context{.context_item = document->node(0)};
    std::string result;
    try {
      const Plan plan = read_query(make_source("tests/grammar/xquery/q.xq", query));
      result = serialize(CompiledPlan(plan, evaluators).run(context));
    } catch (const Error& error) {
      result = error.code();
    }
    INFO(query);
    CHECK(result == expected);
  }
}

TEST_CASE("no variable of the query is taken for the focus") {
  check_results({
      {"for $dot in 1 return $dot/a", "XPTY0019"},
      {"for $dot_2 in 1 return $dot_2/a", "XPTY0019"},
      {"for $dotted in 1 return $dotted/a", "XPTY0019"},
      {"declare variable $dot := 1; $dot/a", "XPTY0019"},
      {"(1, 2)[a]", "XPTY0020"},
      {"for $dot in 2 return r/g/x[. = $dot]", "<x>2</x>"},
  });
}

TEST_CASE("keywords are names where a name may stand") {
  check_results({
      {"r/(for div div)", "2"},
      {"r/(for $for in for return $for * *[2])", "18"},
      {"r/(if (if) then then else div)", "<div>3</div>"},
      {"declare union import, count(element), count(text)", "0 0"},
      {"element element { attribute return { 1 } }", R"(<element return="1"/>)"},
      {"for $order in (2, 1) order by $order descending empty least return $order", "2 1"},
      {"r/div<r/for, r/div < <a>4</a>", "true true"},
      {"count(/), (/) is /, /*/div = 3", "1 true true"},
      {"typeswitch (1) case text() return 0 case xs:integer+ return switch (2) case 1 + 1 return 3 "
       "default return 4 case node()* return 5 default return 6",
       "3"},
  });
}

TEST_CASE("predicates count from each context node, and backwards on reverse axes") {
  check_results({
      {"data(//x[1]), data((//x)[1]), data(//x[last()])", "1 3 1 2 4"},
      {"data(//x[. > 1][1]), data(//x[1][. > 1])", "2 3 3"},
      {"data((//x)[4]/preceding::x[1]), data((//x)[4]/(preceding::x)[1])", "3 1"},
      {"(//x)[4] ! data(preceding::x[position() < 3])", "2 3"},
      {"for $p in (2, 'a', 1.5) return count(//g/x[$p])", "2 4 0"},
      {"//x/position(), //g/last(), (5, 6) ! (. * position())", "1 2 3 4 2 2 5 12"},
      {"(1)/a[1]", "XPTY0019"},
      {"(1)/.", "XPTY0019"},
      {"r/(1, g)/x", "XPTY0019"},
      {"r/(1, g)", "XPTY0018"},
      {"(1)[a]", "XPTY0020"},
      {"declare function local:f() { name() }; r/local:f()", "XPDY0002"},
  });
}

TEST_CASE("the clauses and operators of XQuery 3") {
  check_results({
      {"for $x in 1 to 5 group by $odd := $x mod 2 order by $odd count $n return $n || ':' || "
       "sum($x)",
       "1:6 2:9"},
      {"let $c := 1 for $x in (7, 7) group by $x return count($c)", "2"},
      {"for $x in 1 to 4 group by $a := $x mod 2, $b := $a + 1 group by $c := 0 return ($b, "
       "sum($x))",
       "2 1 10"},
      {"for $x in 1 to 4 where $x > 1 count $n where $n < 3 return $x", "2 3"},
      {"switch (r/div) case 3 return 'number' case 'a' case '3' return 'text' default return 0",
       "text"},
      {"(1, 2, 3) => tail() => head(), ('a', 'b') => string-join()", "2 ab"},
  });
}

TEST_CASE("literal text in constructors") {
  check_results({
      {"<a> {1} {2, 3}&#32;<![CDATA[]]> {{<b/> </a>", "<a>12 3  {<b/></a>"},
      {"declare boundary-space preserve; <a> {1} </a>", "<a> 1 </a>"},
      {"<a b='''\"\n{1, 2}}}'/>/string(@b)", "'\" 1 2}"},
      {"if (r) then 1 else attribute xmlns {}, <a>{attribute xmlns {}}</a>", "XQDY0044"},
      {"<a>(: text :){(: comment :) 1}</a>", "<a>(: text :)1</a>"},
      {"<p:a b='{name(<p:c/>)}' xmlns:p='u'/>", R"(<p:a xmlns:p="u" b="p:c"/>)"},
      {"let $größe := 'ä' return <straße>{$größe}</straße>", "<straße>ä</straße>"},
  });
}

TEST_CASE("library modules may import each other, and find files beside themselves") {
  check_results({
      {"import module namespace m = 'urn:even' at 'modules/even.xqm'; m:test(6), m:test(3)",
       "true false"},
      {"import module namespace m = 'urn:odd' at 'modules/odd.xqm'; $m:first", "1"},
  });
}

}  // namespace
}  // namespace xqopt
