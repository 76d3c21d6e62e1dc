// Static errors, refusals, lenient readings and limits.

#include <catch2/catch.hpp>

#include "grammar/xquery/query_reader.h"

namespace xqopt {
namespace {

/// "CODE@column message", or "accepted".
std::string verdict_on(const std::string& query, const QueryOptions& options = {}) {
  try {
    read_query(make_source("tests/grammar/xquery/q.xq", query), options);
    return "accepted";
  } catch (const Error& error) {
    const int column = error.range() ? error.range().column() : 0;
    return error.code() + "@" + std::to_string(column) + " " + error.message();
  }
}

std::string repeated(const std::string& text, int times) {
  std::string all;
  for (int i = 0; i < times; ++i) all += text;
  return all;
}

using Expectation = std::pair<const char*, const char*>;

void check_verdicts(std::initializer_list<Expectation> expectations) {
  for (const auto& [query, part] : expectations) {
    INFO(query);
    CHECK_THAT(verdict_on(query), Catch::Contains(part));
  }
}

TEST_CASE("a syntax error says what was found and what was expected") {
  check_verdicts({
      {"", "XPST0003@1 expected an expression, but found the end of the query"},
      {"1 +", "XPST0003@4 expected an expression"},
      {"1 2", "XPST0003@3 expected an operator, ',' or the end of the query, but found '2'"},
      {"for $x in a retrun $x", "@13 expected 'return' or another clause, but found 'retrun'"},
      {"let $x = 1 return $x", "@8 expected ':=', but found '='"},
      {"if (1) then 2", "expected 'else'"},
      {"count((1, 2)", "expected ')' to close the '(' at 1:6"},
      {"for x in 1 return x", "@5 expected a variable, which starts with '$'"},
      {"if $a then 1 else 2", "@4 the condition of 'if' needs parentheses"},
      {"1 + if (1) then 1 else 2", "@5 this 'if' expression needs parentheses"},
      {"<a><b>{1</b></a>", "@9 an end tag within an expression"},
      {"<a/><b c='1'/>", "@5 two elements in a row"},
      {"a/", "expected a path step"},
      {"/ * 5", "XPST0003@1"},
      {"let $d := / return $d", "@11 'return' is read as a step"},
      {"1 = 2 = 3", "@7 '=' cannot follow '='"},
      {"10div 3", "a space must separate"},
      {"1 (: a (: b :)", "@3 this comment is never closed"},
      {"('a, 1)", "@2 this string is never closed"},
      {"'a & b'", "@4 '&' must start"},
      {"<a><b></a>", "XQST0118@7 expected </b>"},
      {"<a>text", "@2 <a> has no end tag"},
      {"<a>}</a>", "@4 this '}' closes nothing"},
      {"<a b='<'/>", "write '&lt;'"},
      {"<a b=1/>", "an attribute value in quotes"},
      {"chlid::a", "did you mean 'child'"},
      {"declare varible $x := 1; 1", "expected a declaration"},
      {"doc(“a.xml”)", "@5 typographic quote “"},
      {"<a b=‘x’/>", "@6 typographic quote ‘"},
      {"1\u00A0+ 2", "U+00A0"},
      {"a\x7F", "XPST0003@2"},
      {"'\x01'", "U+0001"},
  });
}

TEST_CASE("a static error has its code, and suggests a near name") {
  check_verdicts({
      {"for $item in 1 return $itme",
       "XPST0008@23 the variable $itme is not in scope; did you mean '$item'"},
      {"(let $x := 1 return $x), $x", "XPST0008@26"},
      {"COUNT(1)", "XPST0017@1 unknown function COUNT(); did you mean 'count'"},
      {"substring('a')", "takes 2 or 3 arguments, not 1"},
      {"declare function local:total() { 1 }; total()", "did you mean 'local:total'"},
      {"declare function total() { 1 }; 1", "XQST0045"},
      {"1 instance of integer",
       "XPST0051@15 'integer' is not an atomic type; did you mean 'xs:integer'"},
      {"p:a", "XPST0081@1"},
      {"<a b='1' b='2'/>", "XQST0040@10"},
      {"'&#0;'", "XQST0090@2"},
      {"let $k := 1 return for $x in 1 group by $k return 1", "XQST0094"},
      {"declare function local:unused() { $nope }; 1", "XPST0008"},
      {"declare variable $a := local:f(); declare function local:f() { $a }; 1", "XQST0054"},
      {"import module namespace m = 'urn:m' at 'missing.xqm'; 1", "XQST0059@8"},
      {"import module namespace m = 'urn:m' at 'modules/even.xqm'; 1", "not a library module for"},
      {"import module namespace e = 'urn:even' at 'modules/even.xqm'; declare namespace o = "
       "'urn:odd'; o:test(1)",
       "XPST0017"},
  });
}

TEST_CASE("newer features are refused by name") {
  check_verdicts({
      {"map { 1: 2 }", "not supported: maps"},
      {"map:size(1)", "not supported: maps"},
      {"1 instance of map(*)", "not supported: maps"},
      {"[1, 2]", "not supported: arrays"},
      {"array { 1 }", "not supported: arrays"},
      {"let $m := 1 return $m?key", "not supported: lookups"},
      {"function($x) { $x }", "not supported: function items"},
      {"count#1", "not supported: function items"},
      {"let $f := 1 return $f(2)", "not supported: function items"},
      {"concat(?, 1)", "not supported: function items"},
      {"fold-left(1, 2, 3)", "higher-order functions"},
      {"try { 1 } catch * { 2 }", "not supported: try/catch"},
      {"for tumbling window $w in 1 start when 1 return 1", "not supported: window clauses"},
      {"typeswitch (1) case xs:int | xs:byte return 1 default return 2",
       "not supported: union types"},
      {"namespace p { 'u' }", "not supported: computed namespace"},
      {"``[a]``", "not supported: string constructors"},
      {"insert node <a/> into b", "not supported: XQuery Update"},
      {"replace value of node a with 1", "not supported: XQuery Update"},
      {"copy $a := b modify () return $a", "not supported: XQuery Update"},
      {"import schema 'u'; 1", "XQST0009"},
      {"validate lax { a }", "XQST0075"},
  });
}

TEST_CASE("a lenient reading warns once, gives the standard plan, and is refused when strict") {
  const Expectation readings[] = {
      {"FOR $a IN b LET $c := $a WHERE $c AND 1 ORDER BY $c RETURN IF ($c) THEN 1 ELSE 2",
       "for $a in b let $c := $a where $c and 1 order by $c return if ($c) then 1 else 2"},
      {"document('a.xml'), document('b.xml')", "doc('a.xml'), doc('b.xml')"},
      {"<a b={1} c={2}/>", "<a b='{1}' c='{2}'/>"},
  };
  for (const auto& [lenient, standard] : readings) {
    INFO(lenient);
    int warnings = 0;
    const QueryOptions options{.warn = [&](const Warning& /*warning*/) { ++warnings; }};
    const Plan expected = read_query(make_source("q.xq", standard), options);
    CHECK(read_query(make_source("q.xq", lenient), options).root == expected.root);
    CHECK(warnings == 1);
    CHECK_THAT(verdict_on(lenient, {.strict = true}), Catch::StartsWith("XPST00"));
  }
  CHECK(verdict_on("FOR/RETURN[IN]", {.strict = true}) == "accepted");
}

TEST_CASE("deep and long queries are read, up to the limits") {
  CHECK(verdict_on(repeated("(", 4000) + "1" + repeated(")", 4000)) == "accepted");
  CHECK(verdict_on("0" + repeated(", 1 (: (: :) :)", 5000)) == "accepted");
  CHECK_THAT(verdict_on(repeated("<a xmlns='u'>", 1001) + repeated("</a>", 1001)),
             Catch::Contains("more than 1000 namespaces"));
  for (const char* opening : {"(", "<a>", "a[", "if (1) then "}) {
    CHECK_THAT(verdict_on(repeated(opening, 6000)), Catch::Contains("more than 5000 levels"));
  }
}

}  // namespace
}  // namespace xqopt
