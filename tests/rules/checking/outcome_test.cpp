#include "rules/engine/checking/outcome.h"

#include <catch2/catch.hpp>

#include "grammar/xquery/query_reader.h"
#include "runtime/function/context.h"

namespace xqopt::check {
namespace {

Difference difference_of(const char* before, const char* after, Errors errors) {
  const DocumentPtr document = parse_document("<r><a>1</a><a>1</a><b>2</b></r>");
  DynamicContext context;
  context.context_item = document->node(0);
  const auto runner = [](const char* text) { return Runner(read_query(make_source("q", text))); };
  return compare(runner(before), runner(after), context, errors).difference;
}

TEST_CASE("results differ as XQuery's meaning says") {
  using enum Difference;
  const struct {
    const char* before;
    const char* after;
    Difference expected;
    Errors errors = Errors::AsRun;
  } rows[] = {
      {"1 + 1", "2", None},
      {"1", "1.0e0", Value},
      {"1", "'1'", Value},
      {"0e0", "-0e0", Value},
      {"number('x')", "number('y')", None},
      {"(1, 2)", "(2, 1)", Order},
      {"//a", "reverse(//a)", Order},
      {"//b", "(//b, //b)", Duplicates},
      {"(//a)[1]", "(//a)[2]", Identity},
      {"//b", "<b>2</b>", Identity},
      {"(<n/>, <n/>)", "for $i in (1, 2) return <n/>", None},
      {"(<n/>, <n/>)", "let $n := <n/> return ($n, $n)", Identity},
      {"<n><m/></n>/m", "<m/>", Identity},
      // Errors may go, and may come only from an order of evaluation that the original allows.
      {"1 idiv 0", "1", None},
      {"if (//c) then error() else 1", "(error(), 1)", NewError},
      {"//c and error()", "error() and //c", None},
      {"false()", "//c and error()", None},
      {"false()", "//c and error()", NewError, Errors::Composable},
      // The order of constructed trees is open, but their number is not.
      {"let $m := <m/>, $n := <n/> return $m | $n", "let $n := <n/>, $m := <m/> return $m | $n",
       None},
      {"let $m := <m/>, $n := <n/> return $m << $n", "let $n := <n/>, $m := <m/> return $m << $n",
       None},
      {"count(<n/> | <n/>)", "let $n := <n/> return count($n | $n)", Value},
      // A run that reaches a limit decides nothing.
      {"1", "sum(for $i in 1 to 100000000 return $i mod 2)", None},
  };
  for (const auto& row : rows) {
    INFO(row.before << " against " << row.after);
    CHECK(name_of(difference_of(row.before, row.after, row.errors)) == name_of(row.expected));
  }
}

}  // namespace
}  // namespace xqopt::check
