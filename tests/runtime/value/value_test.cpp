#include <catch2/catch.hpp>

#include "runtime/value/arithmetic.h"
#include "runtime/value/compare.h"
#include "runtime/value/sequence_type.h"
#include "runtime/value/uri.h"
#include "tests/runtime/support.h"

namespace xqopt::testing {
namespace {

struct Operation {
  const char* left;
  const char* symbol;
  const char* right;
  const char* expected;
};

std::string apply(const Operation& row) {
  const std::string_view symbol = row.symbol;
  Sequence left = items(row.left);
  if (symbol == "cast") return show(cast(left[0], *find_atomic_type(row.right)));
  if (symbol == "instance") return SequenceType::parse(row.right).matches(left) ? "true" : "false";
  if (symbol == "coerce") {
    SequenceType::parse(row.right).coerce(left, "the value");
    return show(left);
  }
  if (const auto arithmetic = parse_arithmetic(symbol)) {
    const auto result = calculate(*arithmetic, left, items(row.right));
    return result ? show(*result) : "";
  }
  const auto result = compare(*Comparison::parse(symbol), left, items(row.right));
  return result ? (*result ? "true" : "false") : "";
}

void check_operations(std::initializer_list<Operation> rows) {
  for (const Operation& row : rows) {
    INFO(row.left << "  " << row.symbol << "  " << row.right);
    CHECK(outcome([&] { return apply(row); }) == row.expected);
    if (std::string_view(row.symbol) != "cast") continue;
    const bool succeeds = std::string_view(row.expected).find(':') != std::string_view::npos;
    CHECK(try_cast(item(row.left), *find_atomic_type(row.right)).has_value() == succeeds);
  }
}

TEST_CASE("casts give canonical values") {
  check_operations({
      {" +007 ", "cast", "xs:integer", "integer:7"},
      {"-0.0", "cast", "xs:decimal", "decimal:0"},
      {"-.0000000000000000000250", "cast", "xs:decimal", "decimal:-0.000000000000000000025"},
      {"1e3", "cast", "xs:decimal", "FORG0001"},
      {"1e6", "cast", "xs:double", "double:1.0E6"},
      {"999999.5", "cast", "xs:double", "double:999999.5"},
      {"0.000001", "cast", "xs:float", "float:0.000001"},
      {"-25e-8", "cast", "xs:double", "double:-2.5E-7"},
      {"1e999", "cast", "xs:double", "double:INF"},
      {"-1e-999", "cast", "xs:double", "double:-0"},
      {"infinity", "cast", "xs:double", "FORG0001"},
      {"--1", "cast", "xs:double", "FORG0001"},
      {"double:-2.9", "cast", "xs:integer", "integer:-2"},
      {"double:1e21", "cast", "xs:integer", "integer:1000000000000000000000"},
      {"double:NaN", "cast", "xs:decimal", "FOCA0002"},
      {"128", "cast", "xs:byte", "FORG0001"},
      {"-9223372036854775808", "cast", "xs:long", "long:-9223372036854775808"},
      {"18446744073709551615", "cast", "xs:unsignedLong", "unsignedLong:18446744073709551615"},
      {"18446744073709551616", "cast", "xs:unsignedLong", "FORG0001"},
      {"boolean:1", "cast", "xs:float", "float:1"},
      {" a \t b ", "cast", "xs:token", "token:a b"},
      {"1a", "cast", "xs:NCName", "FORG0001"},
      {"2023-02-29", "cast", "xs:date", "FORG0001"},
      {"2024-12-31T24:00:00-00:00", "cast", "xs:dateTime", "dateTime:2025-01-01T00:00:00Z"},
      {"dateTime:-0044-03-15T12:00:00.50+01:00", "cast", "xs:time", "time:12:00:00.5+01:00"},
      {"date:123456-07-08", "cast", "xs:gYearMonth", "gYearMonth:123456-07"},
      {"date:2000-01-01", "cast", "xs:time", "XPTY0004"},
      {"-P14MT36H0.50S", "cast", "xs:duration", "duration:-P1Y2M1DT12H0.5S"},
      {"P1DT", "cast", "xs:duration", "FORG0001"},
      {"duration:P3D", "cast", "xs:yearMonthDuration", "yearMonthDuration:P0M"},
      {"hexBinary:78716f70", "cast", "xs:base64Binary", "base64Binary:eHFvcA=="},
      {"eHFvcB==", "cast", "xs:base64Binary", "FORG0001"},
  });
}

TEST_CASE("arithmetic is exact where XQuery says so") {
  check_operations({
      {"integer:9223372036854775807", "+", "integer:1", "integer:9223372036854775808"},
      {"integer:-9223372036854775808", "idiv", "integer:-1", "integer:9223372036854775808"},
      {"integer:100000000000000000000", "-", "integer:99999999999999999999", "integer:1"},
      {"decimal:0.1", "+", "decimal:0.2", "decimal:0.3"},
      {"decimal:0.0000000001", "*", "decimal:0.0000000001", "decimal:0.00000000000000000001"},
      {"decimal:0.00000000000000000089", "*", "integer:100", "decimal:0.000000000000000089"},
      {"integer:200", "div", "integer:3", "decimal:66.666666666666666667"},
      {"integer:1", "div", "decimal:0.25", "decimal:4"},
      {"integer:-7", "mod", "integer:2", "integer:-1"},
      {"decimal:7.5", "mod", "integer:-2", "decimal:1.5"},
      {"integer:1", "div", "integer:0", "FOAR0001"},
      {"double:1", "div", "integer:0", "double:INF"},
      {"double:INF", "idiv", "integer:2", "FOAR0002"},
      {"float:0.1", "+", "decimal:0.2", "float:0.3"},
      {"<a>2</a>", "*", "byte:3", "double:6"},
      {"", "+", "integer:1", ""},
      {"2", "+", "integer:1", "XPTY0004"},
      {"date:2024-01-31", "+", "yearMonthDuration:P1M", "date:2024-02-29"},
      {"date:2000-03-01", "-", "date:1600-03-01", "dayTimeDuration:P146097D"},
      {"dayTimeDuration:PT3H", "+", "time:23:00:00Z", "time:02:00:00Z"},
      {"yearMonthDuration:P5M", "*", "double:0.3", "yearMonthDuration:P2M"},
      {"dayTimeDuration:P1D", "div", "dayTimeDuration:PT16H", "decimal:1.5"},
      {"dayTimeDuration:P1D", "div", "integer:0", "FODT0002"},
  });
}

TEST_CASE("comparisons convert their operands by XQuery's rules") {
  check_operations({
      {"<a>10</a>", "<", "<a>9</a>", "true"},
      {"<a>10</a>", "<", "integer:9", "false"},
      {"<a>10</a>", "lt", "integer:9", "XPTY0004"},
      {"<a>x</a>", "=", "integer:9", "FORG0001"},
      {"<a>2020-01-01</a>", "<", "date:2021-01-01", "true"},
      {"integer:1|integer:2", "!=", "integer:1", "true"},
      {"integer:1|integer:2", "eq", "integer:1", "XPTY0004"},
      {"", "eq", "integer:1", ""},
      {"double:NaN", "ne", "double:NaN", "true"},
      {"float:NaN", ">=", "integer:1", "false"},
      {"float:1.1", "eq", "decimal:1.1", "true"},
      {"float:1.1", "eq", "double:1.1", "false"},
      {"integer:9007199254740993", "gt", "integer:9007199254740992", "true"},
      {"time:12:00:00+01:00", "eq", "time:11:00:00", "true"},
      {"duration:P1Y", "lt", "duration:P2Y", "XPTY0004"},
      {"yearMonthDuration:P0M", "eq", "dayTimeDuration:PT0S", "true"},
      {"<a/>", "is", "<a/>", "false"},
      {"a|b|c|d|e|f|g|h|i|j|k|l|m|n|o|p", "=", "A|B|C|D|E|F|G|H|I|J|K|L|M|N|O|<a>p</a>", "true"},
      {"a|b|c|d|e|f|g|h|i|j|k|l|m|n|o|p", "=", "A|B|C|D|E|F|G|H|I|J|K|L|M|N|O|P", "false"},
  });
}

TEST_CASE("sequence types match and convert") {
  check_operations({
      {"unsignedByte:1", "instance", "xs:nonNegativeInteger", "true"},
      {"integer:1", "instance", "xs:long", "false"},
      {"<a/>", "instance", "xs:anyAtomicType", "false"},
      {"", "instance", "empty-sequence()", "true"},
      {"", "instance", "item()+", "false"},
      {"<p:a xmlns:p='u,v'/>", "instance", "element(Q{u,v}a, xs:untyped)*", "true"},
      {"<a/>", "instance", "element(*, xs:string)", "false"},
      {"<a>1</a>|integer:2", "coerce", "xs:double*", "double:1|double:2"},
      {"double:1", "coerce", "xs:float", "XPTY0004"},
      {"anyURI:u", "coerce", "xs:string?", "u"},
  });
}

TEST_CASE("values that are the same have the same hash") {
  const Sequence values = items(
      "integer:1|decimal:1|float:1|double:1|decimal:1.1|float:1.1|double:0|double:-0|double:NaN|"
      "float:NaN|1|untypedAtomic:1|anyURI:1|time:01:00:00+01:00|time:00:00:00|duration:P12M|"
      "yearMonthDuration:P1Y");
  int pairs = 0;
  for (const Item& left : values) {
    for (const Item& right : values) {
      if (&left >= &right || !same_value(left, right)) continue;
      ++pairs;
      CHECK(hash_value(left) == hash_value(right));
    }
  }
  CHECK(pairs == 14);
}

TEST_CASE("sort keys put NaN between the empty key and the numbers") {
  Sequence keys = items("integer:2|double:NaN|decimal:1.5");
  keys.push_back(Item::tuple(nullptr));
  unify_sort_keys(keys);
  const auto sorted = [&](bool empty_greatest) {
    std::sort(keys.begin(), keys.end(),
              [&](Item a, Item b) { return compare_sort_keys(a, b, empty_greatest) < 0; });
    return show(keys);
  };
  CHECK(sorted(false) == "a nested tuple|double:NaN|double:1.5|double:2");
  CHECK(sorted(true) == "double:1.5|double:2|double:NaN|a nested tuple");
  keys.push_back(item("text"));
  CHECK_THROWS_AS(unify_sort_keys(keys), Error);
}

TEST_CASE("a nested tuple is no value") {
  const Item tuple = Item::tuple(nullptr);
  CHECK_THROWS_AS(atomize(tuple), Error);
  CHECK_THROWS_AS(effective_boolean_value({&tuple, 1}), Error);
  CHECK_THROWS_AS(serialize({&tuple, 1}), Error);
}

TEST_CASE("a heap keeps to its limit") {
  Heap heap(1 << 20);
  const Heap::Scope scope(heap);
  const std::string text(400'000, 'x');
  CHECK(new_string(text).text() == new_string(text).text());
  CHECK_THROWS_AS(new_string(text), LimitError);
}

TEST_CASE("URIs resolve and name files") {
  const char* base = "http://example.org/a/b/c?q";
  CHECK(resolve_uri("../../../d/./e", base) == "http://example.org/d/e");
  CHECK(resolve_uri("#f", base) == "http://example.org/a/b/c?q#f");
  CHECK(resolve_uri("..", base) == "http://example.org/a/");
  CHECK(file_path(file_uri("/a b/100%#é.xml")) == "/a b/100%#é.xml");
  CHECK_FALSE(file_path("file://example.org/a"));
}

}  // namespace
}  // namespace xqopt::testing
