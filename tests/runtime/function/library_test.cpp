#include "runtime/function/library.h"

#include <catch2/catch.hpp>

#include "runtime/value/uri.h"
#include "tests/runtime/support.h"

namespace xqopt::testing {
namespace {

std::string call(DynamicContext& context, const char* name, const std::vector<const char*>& texts) {
  return outcome([&] {
    std::vector<Sequence> arguments;
    for (const char* text : texts) arguments.push_back(items(text));
    Sequence result;
    find_builtin(name, texts.size())->call(arguments, context, result);
    return show(result);
  });
}

struct Call {
  const char* name;
  std::vector<const char*> arguments;
  const char* expected;
};

void check_calls(std::initializer_list<Call> calls) {
  DynamicContext context;
  for (const auto& [name, arguments, expected] : calls) {
    CAPTURE(name, arguments);
    CHECK(call(context, name, arguments) == expected);
  }
}

TEST_CASE("functions on numbers, sequences and times") {
  check_calls({
      {"round", {"decimal:-2.5"}, "decimal:-2"},
      {"round", {"double:0.49999999999999994"}, "double:0"},
      {"round", {"double:-0.2"}, "double:-0"},
      {"round-half-to-even", {"integer:2500", "integer:-3"}, "integer:2000"},
      {"round-half-to-even", {"double:2.675", "integer:2"}, "double:2.67"},
      {"abs", {"byte:-128"}, "integer:128"},
      {"sum", {"<a>1</a>|integer:2"}, "double:3"},
      {"sum", {"integer:1|a"}, "FORG0006"},
      {"avg", {"integer:1|integer:2"}, "decimal:1.5"},
      {"max", {"integer:3|float:2"}, "float:3"},
      {"min", {"integer:3|double:NaN|integer:1"}, "double:NaN"},
      {"max", {"a|b", "elsewhere"}, "FOCH0002"},
      {"distinct-values", {"integer:1|double:1|1|<a>1</a>"}, "integer:1|1"},
      {"subsequence", {"a|b|c|d", "double:1.5", "double:2"}, "b|c"},
      {"subsequence", {"a|b", "double:-INF", "double:INF"}, ""},
      {"insert-before", {"a|b", "integer:99999999999999999999", "c"}, "a|b|c"},
      {"exactly-one", {"a|b"}, "FORG0005"},
      {"op:to", {"integer:2", "integer:4"}, "integer:2|integer:3|integer:4"},
      {"op:to", {"integer:1", "integer:10000000000000000000000"}, "XPDY0130"},
      {"op:predicate", {"double:2", "integer:2"}, "boolean:true"},
      {"op:nodes", {"<a/>|b"}, "XPTY0019"},
      {"seconds-from-duration", {"duration:-PT61.25S"}, "decimal:-1.25"},
      {"adjust-date-to-timezone",
       {"date:2024-03-01Z", "dayTimeDuration:-PT1H"},
       "date:2024-02-29-01:00"},
  });
}

TEST_CASE("functions on strings count characters, not bytes") {
  check_calls({
      {"string-length", {"aé𝄞"}, "integer:3"},
      {"string-length", {"integer:1"}, "XPTY0004"},
      {"substring", {"é𝄞ab", "integer:2", "integer:2"}, "𝄞a"},
      {"translate", {"häuser", "äeä", "𝄞"}, "h𝄞usr"},
      {"upper-case", {"straße"}, "STRASSE"},
      {"lower-case", {"ΟΔΟΣ ΣΑ"}, "οδος σα"},
      {"normalize-unicode", {"e\u0301"}, "\u00e9"},
      {"concat", {"a", "", "double:1e9"}, "a1.0E9"},
      {"encode-for-uri", {"a b/é"}, "a%20b%2F%C3%A9"},
      {"codepoints-to-string", {"integer:0"}, "FOCH0001"},
      {"lang", {"DE", "<a xml:lang='de-AT'/>"}, "boolean:true"},
      {"id", {"y z", "<a><b xml:id='x'/><c xml:id=' y'/></a>"}, "<c xml:id=\"y\"/>"},
  });
}

TEST_CASE("regular expressions have XQuery's syntax and meaning") {
  check_calls({
      {"matches", {"a\n", "a$"}, "boolean:false"},
      {"matches", {"a\nb", "^b$", "m"}, "boolean:true"},
      {"matches", {"a\rb", "a.b"}, "boolean:false"},
      {"matches", {"_", "\\w"}, "boolean:false"},
      {"matches", {"Ab", "a b", "ix"}, "boolean:true"},
      {"matches", {"λ", "\\p{IsGreek}"}, "boolean:true"},
      {"matches", {"s", "\\p{IsLatinExtended-A}", "i"}, "boolean:false"},
      {"matches", {"k", "[^\\P{IsBasicLatin}]", "i"}, "boolean:true"},
      {"matches", {"μ", "\\I", "i"}, "boolean:false"},
      {"matches", {"μ", "[x\\C]", "i"}, "boolean:false"},
      {"matches", {"a", "\\p{Lu}", "i"}, "boolean:false"},
      {"matches", {"Xλ", "^[x\\p{IsGreek}]+$", "i"}, "boolean:true"},
      {"matches", {"X", "[^x\\d]", "i"}, "boolean:false"},
      {"matches", {"S", "[a-z-[\\p{IsLatinExtended-A}]]", "i"}, "boolean:true"},
      {"matches", {"aa", "^a{2,100000}$"}, "boolean:true"},
      {"matches", {"a", "(?=a)"}, "FORX0002"},
      {"matches", {"a", "\\b"}, "FORX0002"},
      {"matches", {"a", "(a\\1)"}, "FORX0002"},
      {"matches", {"a", "a", "g"}, "FORX0001"},
      {"replace", {"plan tree", "[a-z-[aeiou]]", "."}, "..a. ..ee"},
      {"replace", {"xyyz", "(.)\\1", "$10\\$"}, "xy0$z"},
      {"replace", {"a", "b*", "c"}, "FORX0003"},
      {"replace", {"a", "a", "$"}, "FORX0004"},
      {"tokenize", {",a,,b", ","}, "|a||b"},
  });
}

TEST_CASE("documents and collections are found beside the query") {
  const TemporaryFolder folder;
  folder.write("b.xml", "<b/>");
  folder.write("a.xml", "<a/>");
  folder.write("notes.txt", "no XML");
  DynamicContext context;
  context.base_uri = file_uri(folder.path("query.xq"));
  CHECK(call(context, "collection", {"."}) == "document {<a/>}|document {<b/>}");
  CHECK(call(context, "doc-available", {"notes.txt"}) == "boolean:false");
  CHECK(call(context, "doc", {"urn:example:a"}) == "FODC0002");
  context.set_context_document(folder.path("a.xml"));
  CHECK(context.open_document("x/../a.xml").identical(*context.context_item));
}

/// Calls `visit` with every choice of arguments from `values` that the function accepts.
void for_each_call(const Builtin& function, const std::vector<Sequence>& values,
                   std::vector<Items>& arguments, const std::function<void()>& visit) {
  if (arguments.size() == function.parameters.size()) return visit();
  for (const Sequence& value : values) {
    if (!function.parameter(arguments.size()).matches(value)) continue;
    arguments.emplace_back(value);
    for_each_call(function, values, arguments, visit);
    arguments.pop_back();
  }
}

/// What a call shows to be untrue in the function's entry.
std::string broken_promise(const Builtin& function, Arguments arguments) {
  DynamicContext context;
  Sequence result{Item::integer(7)};
  try {
    function.body(arguments, context, result);
  } catch (const LimitError&) {
    return "";
  } catch (const Error& error) {
    return function.total ? "is not total: " + error.message() : "";
  }
  if (!result[0].identical(Item::integer(7))) return "does not append";
  return function.result.matches(result.from(1)) ? "" : "gives " + show(result.from(1));
}

TEST_CASE("the types and flags that the optimizer relies on are true") {
  std::vector<Sequence> values;
  for (const char* text : {"",
                           "|",
                           "é(",
                           "x|y",
                           "<a xml:lang='' xml:base='%'><b xml:id='y'/><c xml:id='x'/></a>",
                           "<a/>|a",
                           "integer:0",
                           "integer:-9223372036854775808",
                           "integer:99999999999999999999",
                           "decimal:-0.5",
                           "double:NaN",
                           "double:-INF",
                           "double:1e308",
                           "float:2.5",
                           "byte:1|byte:2",
                           "integer:1|a|date:2000-01-01",
                           "QName:xs:a",
                           "date:99999999999-12-31-14:00",
                           "dateTime:-0001-01-01T00:00:00",
                           "time:23:59:59.999+14:00",
                           "dayTimeDuration:-PT14H",
                           "duration:-P1Y2DT3.5S"}) {
    values.push_back(items(text));
  }
  for (const Builtin& function : all_builtins()) {
    std::vector<Items> arguments;
    int calls = 0;
    std::string fault;
    for_each_call(function, values, arguments, [&] {
      ++calls;
      if (fault.empty()) fault = broken_promise(function, arguments);
    });
    CAPTURE(function.name, function.parameters.size());
    CHECK(calls > 0);
    CHECK(fault == "");
  }
}

}  // namespace
}  // namespace xqopt::testing
