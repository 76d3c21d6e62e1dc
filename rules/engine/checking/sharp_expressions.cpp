#include "rules/engine/checking/sharp_expressions.h"

namespace xqopt::check {
namespace {

// clang-format off
constexpr std::string_view kPlainExpressions[] = {
    // Of each cardinality and type.
    "()", "0", "1", "2", "1.5", R"("x")", R"("")", "(1, 2)", "(2, 1, 2)", "(0, 1)", "(1, \"x\")",
    "$i", "$i + 1",
    "($i, $i)", "$v", "data($v)", "count($n)", "count($e/*)", "count(//b)",
    "$e/@k", "data($e/@k)", "$e/*/@v", "number($e/@v)", "string($e/@k)", "$e/@t", "data($e/*/@t)",
    "(1, 2)[$e/@k = 1]", "1[$e/b]", "true()[$e/b]", "(true(), false())", "distinct-values(//@k)",
    // Nodes in and out of order, nested and repeated.
    "$e", "$n", "(/)", "/r", "//a", "//*", "/r/*", "/r/a", "//none", "$e/b", "$e/*",
    "$e//*", "$e/..", "$e/text()", "$e/ancestor::*", "$n/*", "//@k", "($e, $e)", "($f, $e)",
    "(//b, //a)", "(//a, //a)", "reverse(//*)", "(//a)[1]", "$n[last()]", "($e, 1)",
    // Conditions.
    "true()", "false()", "$e/@k = $f/@k", "$e/@k = $f/@v", "$e/@k != $f/@k", "$e/@k < $f/@v",
    "$e/*/@k = $f/@k", "$e/@k = $v", "$e/@k = $i", "$e is $f", "$e << $f", "$e/@k = \"1\"", "$e/@v > 1",
    "$e/@t > 1", "$i = 1", "$i > 1", "$i = $i", "$v = \"2\"",
    "$n = $n", "exists($e/b)", "empty($n)", "exists($v)",
    "count($n) > 1", "count($n) = count($v)", "exists(//c)", "$e/@k = //b/@k", "not($e/@v)",
    "$e/@k = $f/@k and $f/@v = \"1\"", "$e/b or $f/@k = \"2\"", "$e/@t castable as xs:integer",
    "some $x in //b satisfies $x/@k = $e/@k", "every $x in $e/* satisfies $x/@k = $i",
    "((/), (/))", "(/)[$e/b]", "$e/@k = 9", "$i = 0",
    // Uses that tell apart one node and several, or one evaluation and none.
    "$n[1] is $n[last()]", "count(($n, $n) | ())", "for $x in (1, 2) return $n",
    "if ($e/b) then $n else ()", "if ($i = 1) then 0 else 1 idiv ($i - 1)",
    // Loops, for the tuples in them.
    "for $x in //a return $x", "for $x in /r/* return $x", "for $x in //* return $x/..",
    "for $x in //b return $x/@k", "for $x in //none return $x", "for $x in (1, 2) return $x",
    "for $x in (2, 1, 2) return $x", "for $x in //@k return data($x)", "for $x in $e/* return $x",
    "for $x in $n return $x", "for $x in 1 to $i return $x", "for $x in (//b, //a, //b) return $x",
    "for $x at $y in //a return $y",
    "for $x in //a let $y := $x/* return $y", "for $x in //b let $y := data($x/@v) return $y",
    "for $x in //a, $y in $x/* return $y", "for $x in /r/*, $y in (1, 2) return $y",
    "for $x in (1, 2) let $y := //* return $y", "for $x in 1 let $y := (//b, //a) return $y",
    "for $x in //b where $x/@k = $e/@k return $x", "for $x in //* where $x/@k = \"1\" return $x",
    "for $x in //* order by $x/@k descending return $x", "//a[b]/*", "//*[@k = 1]//b",
    "for $x in //* group by $y := string($x/@k) return count($x)",
};

constexpr std::string_view kConstructingExpressions[] = {
    "<n/>", "<n/>", "(<n/>, <m/>)", "<n k='1'><b k='2'/></n>", "<n>{$e/@k}</n>", "<n>{$i}</n>",
    "document {<a/>}", "<n><a/><a/></n>/a", "<n k='1'/>/@k", "($e, <n/>)",
    "for $x in <n/> return $x", "for $x in (<n k='1'/>, <m k='2'/>) return $x",
    "for $x in //a let $y := <n/> return $y", "for $x in (1, 2) let $y := <n/> return $y",
    "for $x in <n><a k='1'><b/></a></n>/a return $x",
};

constexpr std::string_view kFailingExpressions[] = {
    // Always.
    "error()", "error()", "count(error())", "boolean(error())", "1 idiv 0 = 1", "error()/a",
    "doc('file:///none/none.xml')", "for $x in error() return $x",
    // For some tuples or some documents.
    "1 idiv ($i - 1)", "1 idiv ($i - 1) = 1", "xs:integer($e/@t)", "xs:integer($e/@t) = 1",
    "exactly-one($e/b)", "exactly-one($e/b) is $f", "exactly-one(//a)", "2 idiv count($e/b)",
    "exists(one-or-more($e/*))", "count(one-or-more($n))", "for $x in exactly-one($e/b) return $x",
    "for $x in //a let $y := xs:integer($x/@t) return $y", "for $x in //a[exactly-one(b)] return $x",
    // As a condition, or as the start of a step.
    "(1, 2)", "data($e/*/@k)", "($e, 1)",
};

constexpr std::string_view kValueExpressions[] = {
    "()", "0", "1", "2", "3", "-1", "1.5", "-2.5", "0e0", "-0e0", "0.1e0", "1e0 div 0", "number('x')",
    "9007199254740993", "xs:float(0.1)", "''", "'1'", "'10'", "'x'", "'xy'", "'yx'", "' X  y'", "' x'",
    "'.*'", "'é'", "xs:untypedAtomic('1.0')", "xs:untypedAtomic(' 2')", "(1, 2)", "(2, 1e0, 1)",
    "('y', 'x')", "true()", "false()",
};

constexpr std::string_view kIdleExpressions[] = {
    "()", "false()", "false()", "true()", "$e/none", "exists(//none)", "for $x in () return $x",
    "for $x in //none return $x", "for $x in //a[@k = 9] return $x",
};

constexpr std::string_view kRepeatingExpressions[] = {
    "(1, 2)", "true()", "$e is $e", "count($e | $e) = 1",
    "$n[1] is $n[last()]", "count(($n, $n) | ()) = 1", "($n, $n)",
    "for $x in (1, 2) return $n", "for $x in (1, 2) return $x", "for $x in (1, 1) return $x",
    "for $x in (1, 2, 3) return $x", "for $x at $y in (1, 2) return $x",
};
// clang-format on

}  // namespace

std::span<const std::string_view> sharp_expressions(Theme theme) {
  switch (theme) {
    case Theme::NewNodes: return kConstructingExpressions;
    case Theme::Errors: return kFailingExpressions;
    case Theme::Values: return kValueExpressions;
    case Theme::Idle: return kIdleExpressions;
    case Theme::Repeats: return kRepeatingExpressions;
    default: return kPlainExpressions;
  }
}

}  // namespace xqopt::check
