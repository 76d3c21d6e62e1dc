#include "tools/xquery_writer/xquery_writer.h"

#include <catch2/catch.hpp>

#include "algebra/registry.h"
#include "grammar/notation/plan_reader.h"
#include "grammar/xquery/query_reader.h"
#include "rules/engine/checking/case_file.h"
#include "rules/engine/checking/documents.h"
#include "rules/engine/checking/outcome.h"
#include "rules/engine/checking/queries.h"
#include "rules/engine/loading/rule_loader.h"
#include "rules/engine/loading/translation.h"
#include "rules/engine/rewriting/optimizer.h"
#include "runtime/base/files.h"
#include "runtime/function/context.h"

namespace xqopt {
namespace {

Plan query_or_plan(const std::string& text) {
  const SourcePtr source = make_source("input", text);
  return text.starts_with("algebra ") ? read_plan(source) : read_query(source, {.strict = true});
}

void check_round_trip(const Plan& plan, const std::string& xml) {
  const std::string written = to_xquery(plan);
  INFO(written);
  const DocumentPtr document = parse_document(xml);
  DynamicContext context;
  context.context_item = document->node(0);
  const check::Comparison found =
      check::compare(check::Runner(plan), check::Runner(query_or_plan(written)), context);
  CHECK(found.after.describe() == found.before.describe());
  CHECK(!found);
}

TEST_CASE("a query in the usual spelling is written as it was") {
  for (const std::string query : {
           "/r//a[@k = 1]/b[2]/text()",
           "(//a)[last()]/..",
           "//a[position() < last()]",
           "/r/a[b[. = 1] and c]/string(.)",
           "(1 + 2) * 3 - (4 - 5) - -6",
           "(/r/a union /r/b) except //c",
           "(1 to 3) ! (. * 2)",
           "(. treat as node()+) instance of element(a)",
           R"(<a k="x{1}&quot;">{{&lt;&amp;}}<b/>{1, 2}&#32;</a>)",
           R"("&quot;&#10;&amp;")",
           "if (/r) then 1 else 2",
           "every $a in //a, $b in //b satisfies $a << $b",
           ("for $a as element() at $i in //a\nlet $k := $a/@k\nwhere $k\n"
            "stable order by $k descending empty greatest\nreturn ($i, $a)"),
           "declare namespace ns1 = \"urn:a\";\n\n//ns1:a/@ns1:*",
           ("declare variable $n as xs:integer external;\n\n"
            "declare function local:f($x as xs:double) as xs:double {\n  $x + "
            "$n\n};\n\nlocal:f(1)"),
       }) {
    const Plan core = query_or_plan(query);
    CHECK(to_xquery(core) == query + '\n');
    CHECK(to_xquery(translate(core, find_algebra("bsa"))) == query + '\n');
  }
}

TEST_CASE("what has no direct spelling keeps its meaning") {
  const std::string xml = "<r><a k='1'><a k='2'><b>2</b></a><b>1</b></a><c xmlns='urn:c'/></r>";
  for (const std::string input : {
           // Without a sort, a step is no `/`.
           "algebra core\nStep[child, b](Step[descendant, a](Context))",
           "algebra core\nStep[parent, node()](Sequence(Step[descendant, b](Context), Context))",
           // A number as a condition is no position.
           "algebra core\nReturn{$dot}(Where{2}(For[$dot]{Step[descendant, a](Context)}(Start)))",
           // The inner loop must not hide the outer focus.
           ("algebra core\nReturn{Return{Sequence($dot, Call[count](Step[child, r](Context)))}("
            "For[$dot_2]{Sequence(1, 2)}(Start))}(For[$dot]{Sequence(3, 4)}(Start))"),
           "algebra core\nAttribute[k](Sequence(1, 2), \"-\", Sequence)",
           "algebra core\nElement[e](\" \", \"\", Sequence(1, 2), 3)",
           "algebra core\nCall[op:item-at](Step[descendant, a](Context), Call[count](Context))",
           "algebra core\nCoerce[xs:double*](Step[descendant, b](Context))",
           "algebra core\nReturn{$n}(Count[$n](Where{1}(Start)))",
           "algebra core\nEvery{$y}(Bind[$y]{$x}(ForAt[$x, $i]{Sequence(1, 0)}(Start)))",
           "algebra core\nDocOrder(If{Sequence(2, 1), Context}(1))",
           "algebra core\nElement[Q{urn:c}c, \"=urn:c\"](Step[descendant, b](Context), Element[d])",
           "//b/ancestor::*[1]/@k/string(), (//b/ancestor::*)[1]/name()",
           "let $n := 1 return for $a in //* group by $k := name($a) return ($k, $n, count($a))",
           "for $x in (1, 2.0, 'a') return switch ($x) case 2 return 'two' default return $x",
           "declare default element namespace 'urn:c'; element {'e'} {//c}",
           "declare namespace p = 'urn:p'; for $n in ('p:a', 'q:a') return $n castable as xs:QName",
       }) {
    INFO(input);
    const Plan core = query_or_plan(input);
    check_round_trip(core, xml);
    check_round_trip(translate(core, find_algebra("bsa")), xml);
  }
}

TEST_CASE("the regression cases of BSA survive the way back, with and without rules") {
  const Optimizer optimizer(load_rules("bsa", {"default"}));
  for (const char* family :
       {"operators", "translation", "conditions", "paths", "definitions", "nesting", "projections",
        "selections", "joins", "correlation", "types"}) {
    const std::string path = std::string("plans/bsa/") + family + ".cases";
    for (const check::Case& each : check::parse_cases(path, read_file(path)).cases) {
      if (each.field("error") != nullptr) continue;
      INFO(path << ": " << each.name);
      Plan plan = query_or_plan(each.section("query")->text);
      if (plan.signature->name == "core") plan = translate(plan, find_algebra("bsa"));
      check_round_trip(plan, each.section("document")->text);
      check_round_trip(optimizer.optimize(plan).plan(), each.section("document")->text);
    }
  }
}

TEST_CASE("generated queries keep their results on the way back") {
  const int queries = 120;
  int compared = 0;
  for (const char* algebra : {"core", "bsa"}) {
    const Optimizer optimizer(load_rules(algebra, {"default"}));
    for (int i = 0; i < queries; ++i) {
      check::Random random(3, i);
      const std::string text = check::generate_query(random, random.between(4, 24)).text();
      const Plan core = read_query(make_source("input", text));
      const std::string written =
          to_xquery(optimizer.optimize(translate(core, find_algebra(algebra))).plan());
      const check::Sample sample = check::plain_sample(random);
      const check::Comparison found = check::compare(
          check::Runner(core), check::Runner(query_or_plan(written)), sample.context());
      INFO(text << "\n" << written);
      CHECK(!found);
      compared += found.has_both_results() ? 1 : 0;
    }
  }
  CHECK(compared > queries);
}

TEST_CASE("a nested join is written with its selection before the next level") {
  const Plan plan =
      translate(query_or_plan("for $a in //a return <a>{for $b in //b where $b/@k = $a/@k "
                              "return <b>{//c[@k = $b/@c]}</b>}</a>"),
                find_algebra("bsa"));
  const std::string written =
      to_xquery(Optimizer(load_rules("bsa", {"default"})).optimize(plan).plan());
  CHECK_THAT(written, Catch::Contains("for $b in //b\n  where $b/@k = $a/@k\n  let "));
}

TEST_CASE("what XQuery cannot say is refused") {
  CHECK_THROWS_WITH(to_xquery(translate(query_or_plan("1"), find_algebra("nal"))),
                    Catch::Contains("nal"));
  CHECK_THROWS_WITH(to_xquery(query_or_plan("algebra core\nSequence(Module{}(1))")),
                    Catch::Contains("Module"));
  CHECK_THROWS_WITH(
      to_xquery(query_or_plan("algebra core\nModule{Function[f]{Context}}(Apply[f, pure])")),
      Catch::Contains("context item"));
}

}  // namespace
}  // namespace xqopt
