#include "rules/engine/checking/edge_values.h"

#include <array>

#include "runtime/value/cast.h"
#include "runtime/value/heap.h"

namespace xqopt::check {
namespace {

struct WrittenGroup {
  Domain domain;
  std::vector<std::string_view> texts;
};

// clang-format off
std::vector<WrittenGroup> number_groups() {
  constexpr Domain kNumber = Domain::Number;
  return {
      // Positions, lengths and signs.
      {kNumber, {"0", "1", "2", "3", "4", "-1"}},
      {kNumber, {"1", "2", "3", "1.5", "2.5", "0.5", "0", "-1"}},
      {kNumber, {"-7", "7", "2", "-2", "3", "-3", "-1", "5", "6"}},
      {kNumber, {"0", "-0", "1", "-1"}},
      // Rounding.
      {kNumber, {"0.5", "1.5", "2.5", "-0.5", "-1.5", "-2.5", "1", "2"}},
      {kNumber, {"1.4", "1.6", "-1.4", "-1.6", "0.4", "-0.4", "0.6", "2.4", "1"}},
      {kNumber, {"0.49999999999999994", "1.45", "2.345", "0.125", "0.25", "1.005", "25", "149", "-1", "1", "2"}},
      // Fractions that a double does not hold, and decimals that it does not tell apart.
      {kNumber, {"0.1", "0.2", "0.3", "0.7", "1.1", "3", "10", "49"}},
      {kNumber, {"0.1", "0.10000000000000001", "0.100000001", "1.00000000000000001", "1", "0.99999999999999999"}},
      // What is not a number, and what is not finite.
      {kNumber, {"NaN", "1", "2", "0"}},
      {kNumber, {"NaN", "INF", "-INF", "1", "0", "-1"}},
      // Where doubles and floats stop holding each integer.
      {kNumber, {"9007199254740993", "9007199254740992", "1"}},
      {kNumber, {"9007199254740991", "9007199254740992", "9007199254740993", "9007199254740994", "-9007199254740993", "-9007199254740992", "4503599627370497", "1", "2"}},
      {kNumber, {"16777217", "16777216", "16777218", "1"}},
      // The ends of the integer types, and of the doubles.
      {kNumber, {"9223372036854775807", "9223372036854775808", "-9223372036854775808", "2147483647", "2147483648", "4294967296", "1", "-1"}},
      {kNumber, {"127", "128", "-128", "-129", "255", "256", "32768", "65536", "0", "1"}},
      {kNumber, {"1e308", "-1e308", "4.9e-324", "1e-200", "1e200", "3.5e38", "1e-46", "2", "0.5"}},
      {kNumber, {"10000000000000000", "-10000000000000000", "1", "3"}},
      // Where the written form changes, or sorts otherwise than the value.
      {kNumber, {"1000000", "999999", "0.000001", "0.0000001", "1000000000000000000000", "100", "12345678.9"}},
      {kNumber, {"1", "01", "1.0", "+1", " 1 ", "1e0", "2"}},
      {kNumber, {"9", "10", "2", "100", "-1", "-2", "1"}},
      // Code points.
      {kNumber, {"97", "65", "223", "769", "32", "9", "128512", "65533"}},
  };
}

std::vector<WrittenGroup> string_groups() {
  constexpr Domain kString = Domain::String;
  return {
      {kString, {"a", "b", "p:a", "k", "c", "", "p", "urn:n", "r", "en", "x1"}},
      // Parts of each other.
      {kString, {"", "a", "b", "ab", "ba", "aa"}},
      {kString, {"a", "ab", "aab", "aba", "abab", "abc", "bc", "aaa", "c"}},
      // Case: its order, and characters that change their length or do not come back.
      {kString, {"a", "A", "b", "B", "ab", "Ab", "Z", "_"}},
      {kString, {"ß", "SS", "ss", "ẞ", "s", "aß", "ﬁ", "FI", "ŉ"}},
      {kString, {"İ", "i", "I", "ı", "i\u0307", "\u212A", "k", "ǅ"}},
      {kString, {"Σ", "σ", "ς", "ΑΣ", "Α", "ΑΣΑ", "é", "É"}},
      // Combining and compatibility characters.
      {kString, {"\u00E9", "e\u0301", "e", "\u0301", "\u212B", "\u00C5", "ﬁ", "①"}},
      // Beyond the Basic Multilingual Plane, where UTF-16 counts and sorts otherwise.
      {kString, {"\U0001D11E", "a\U0001F600b", "\uFF5E", "\U00010400", "\U00010428", "a", "٣"}},
      // White space, and spaces that XML does not count as such.
      {kString, {"", " ", "a b", "a  b", " a", "a ", "a", "b"}},
      {kString, {"\t", "\n", "a\tb", "a\nb", "\ta", "a\n", "a\rb", "a b", "a", "\u00A0", "a\u2003"}},
      // Separators inside items.
      {kString, {"a,b", ",", "a", "b", "", ",a", "a,", "a,,b", "a, b"}},
      {kString, {"a b", "a|b", "a-b", "a/b", "a;b", "a:b", "a.b", "-", "/", "|", "a", "b"}},
      // Regular expressions, replacements and wildcards.
      {kString, {".", ".*", "a.c", "abc", "a+", "^a", "a$", "a|b", "[a]", "\\d", "a", "1"}},
      {kString, {"\\", "\\\\", "$0", "$1", "(a)", "(", "\\$", "%", "_", "*", "a", "ab"}},
      // Markup and URIs.
      {kString, {"<", "&", "\"", "'", "]]>", "&amp;", "--", "<a/>", "?>", "a"}},
      {kString, {"a b", "a%20b", "%", "http://e.example/a/b", "../c", "#f", "é", "a?b=c&d", "~"}},
      // Strings that look like other values.
      {kString, {"0", "1", "true", "false", "NaN", "10", "9", "1.0", " 1", "", "x"}},
      {kString, {"en", "en-US", "EN", "de", "e", ""}},
  };
}

std::vector<WrittenGroup> calendar_groups() {
  return {
      // Month ends and leap days.
      {Domain::Date, {"2001-01-31", "2001-01-30", "2001-02-28", "2000-02-29", "2001-03-31", "2001-03-01", "2000-12-31"}},
      // One day in several zones, and two days that begin at one instant.
      {Domain::Date, {"2001-01-01", "2001-01-01Z", "2001-01-01+14:00", "2000-12-31-10:00", "2001-01-01-12:00", "2001-01-02+12:00", "2000-12-31"}},
      {Domain::Date, {"-0001-12-31", "-0002-01-01", "0001-01-01", "9999-12-31", "10000-01-01", "1900-02-28", "1969-12-31"}},
      {Domain::DateTime, {"2001-01-31T00:00:00", "2001-01-30T12:00:00", "2000-02-29T23:59:59", "2001-03-31T12:30:00Z", "2001-02-28T00:00:00", "2001-03-01T00:00:00"}},
      {Domain::DateTime, {"2001-01-01T00:00:00Z", "2001-01-01T01:00:00+01:00", "2000-12-31T19:00:00-05:00", "2001-01-01T00:00:00", "2001-01-01T00:00:00+14:00", "2000-12-31T23:30:00-05:30"}},
      {Domain::DateTime, {"2000-12-31T24:00:00", "2001-01-01T00:00:00", "2001-01-01T00:00:00.5", "2000-12-31T23:59:59.999", "2001-01-01T12:00:00", "-0001-06-15T06:00:00", "10000-01-01T00:00:00"}},
      {Domain::Time, {"00:00:00", "24:00:00", "23:59:59.5", "12:00:00", "23:30:00", "00:30:00.25"}},
      {Domain::Time, {"12:00:00Z", "13:00:00+01:00", "12:00:00", "23:00:00-05:00", "04:00:00Z", "00:00:00+14:00", "12:00:00+05:30"}},
      {Domain::Gregorian, {"2001", "2001Z", "2001+14:00", "-0001", "2001-02", "2001-02Z", "2000-12"}},
      {Domain::Gregorian, {"--02-29", "--02-29Z", "--12-31-10:00", "---31", "---01+14:00", "---01", "--02", "--12Z"}},
      {Domain::Duration, {"P1M", "P1Y", "P12M", "-P1M", "P0M", "P13M", "P2M"}},
      {Domain::Duration, {"P1D", "PT24H", "PT36H", "-P1D", "PT0S", "P30D", "P365D", "PT12H"}},
      // These can be time zones too.
      {Domain::Duration, {"PT1H", "PT60M", "PT90M", "-PT5H", "PT14H", "-PT10H", "PT0S"}},
      {Domain::Duration, {"PT0.5S", "PT1S", "PT61S", "-PT1.5S", "P1M1D", "P1M", "P30D", "P0M"}},
  };
}

std::vector<WrittenGroup> other_groups() {
  return {
      {Domain::Boolean, {"true", "false"}},
      {Domain::Boolean, {"true", "false", "1", "0", " true"}},
      // One name under two prefixes, and one prefix for two names.
      {Domain::QName, {" a", "urn:n a", "urn:n p:a", "urn:n q:a", "urn:m p:a", " b", " k"}},
      {Domain::Binary, {"", "00", "0A", "0a", "FF", "0000"}},
      {Domain::Binary, {"", "AA==", "Cg==", "AAAA", "AA AA", "abcd", "ABCD"}},
  };
}
// clang-format on

}  // namespace

std::span<const Type> usual_types(Domain domain) {
  using enum Type;
  static const std::array<std::vector<Type>, kDomainCount> types = {{
      {Integer,       Integer, Integer, Integer,     Integer, Integer,       Decimal,
       Decimal,       Decimal, Decimal, Double,      Double,  Double,        Double,
       Double,        Double,  Float,   Float,       Float,   UntypedAtomic, UntypedAtomic,
       UntypedAtomic, String,  Int,     UnsignedByte},
      {String, String, String, String, String, String, String, String, String, String,
       UntypedAtomic, UntypedAtomic, UntypedAtomic, AnyUri, Token, NcName},
      {Boolean, Boolean, Boolean, Boolean, Boolean, UntypedAtomic, String},
      {Date, Date, Date, Date, Date, Date, Date, Date, UntypedAtomic, String},
      {DateTime, DateTime, DateTime, DateTime, DateTime, DateTime, UntypedAtomic, String},
      {Time, Time, Time, Time, Time, Time, UntypedAtomic, String},
      {GYear, GYear, GYearMonth, GYearMonth, GMonthDay, GDay, GMonth, String},
      {YearMonthDuration, YearMonthDuration, YearMonthDuration, YearMonthDuration, DayTimeDuration,
       DayTimeDuration, DayTimeDuration, DayTimeDuration, Duration, UntypedAtomic, String},
      {QName},
      {HexBinary, HexBinary, Base64Binary, Base64Binary, UntypedAtomic, String},
  }};
  return types[static_cast<size_t>(domain)];
}

Spelling Spelling::in(Domain domain, std::string text) {
  Heap heap;
  const Heap::Scope scope(heap);
  TypeSet types = 0;
  TypeSet tried = 0;
  for (const Type type : usual_types(domain)) {
    if ((tried & only(type)) != 0) continue;
    tried |= only(type);
    if (type == Type::QName || try_cast(Item::untyped(text), type)) types |= only(type);
  }
  // Any text is a string, but only that of a date is a string of the domain of dates.
  constexpr TypeSet kTextual = only(Type::String) | only(Type::UntypedAtomic);
  return {std::move(text), domain != Domain::String && (types & ~kTextual) == 0 ? 0 : types};
}

const std::vector<Ensemble>& ensembles() {
  using enum Type;
  const auto as = [](Type type, const char* text) { return Spelling{text, only(type)}; };
  // clang-format off
  static const std::vector<Ensemble> all = {
      // Two values that are different until a third has them promoted.
      {Domain::Number, {as(Integer, "9007199254740993"), as(Integer, "9007199254740992"), as(Double, "1")}},
      {Domain::Number, {as(Integer, "16777217"), as(Integer, "16777216"), as(Float, "1")}},
      {Domain::Number, {as(Decimal, "0.10000000000000001"), as(Decimal, "0.1"), as(Double, "2")}},
      {Domain::Number, {as(Integer, "9223372036854775807"), as(Integer, "9223372036854775806"), as(Double, "0.5")}},
      // Two values that are different, and both equal to a third.
      {Domain::Number, {as(Integer, "9007199254740993"), as(Integer, "9007199254740992"), as(Double, "9007199254740992")}},
      {Domain::Number, {as(Decimal, "0.1"), as(Float, "0.1"), as(Double, "0.1")}},
      {Domain::Number, {as(UntypedAtomic, "1"), as(UntypedAtomic, "1.0"), as(Integer, "1")}},
      {Domain::Number, {as(Integer, "16777217"), as(Integer, "16777216"), as(Float, "16777216")}},
      // Values that are equal, and can still be told apart.
      {Domain::Number, {as(Integer, "1000000"), as(Double, "1000000"), as(Decimal, "2"), as(Integer, "2")}},
      {Domain::Number, {as(Double, "0"), as(Double, "-0"), as(Double, "1")}},
      {Domain::String, {as(String, "a"), as(UntypedAtomic, "a"), as(AnyUri, "b"), as(String, "b")}},
      {Domain::Date, {as(Date, "2001-01-01+14:00"), as(Date, "2000-12-31-10:00"), as(Date, "2000-12-31")}},
      {Domain::DateTime, {as(DateTime, "2001-01-01T00:00:00Z"), as(DateTime, "2001-01-01T01:00:00+01:00"), as(DateTime, "2000-12-31T23:00:00-05:00")}},
      {Domain::Duration, {as(YearMonthDuration, "P0M"), as(DayTimeDuration, "PT0S"), as(DayTimeDuration, "P1D")}},
      // NaN, which is equal to nothing, and yet one value to a sort or a grouping.
      {Domain::Number, {as(Double, "NaN"), as(Integer, "1"), as(Integer, "2")}},
      {Domain::Number, {as(Double, "NaN"), as(Double, "NaN"), as(Double, "1")}},
      // Ties among plain integers, and two that no double tells apart.
      {Domain::Number, {as(Integer, "2"), as(Integer, "1"), as(Integer, "2"), as(Integer, "-1")}},
      {Domain::Number, {as(Integer, "9007199254740993"), as(Integer, "9007199254740992"), as(Integer, "1")}},
      // Text that sorts otherwise than its numbers.
      {Domain::Number, {as(UntypedAtomic, "10"), as(UntypedAtomic, "9"), as(UntypedAtomic, "09")}},
      // Sums that depend on their order.
      {Domain::Number, {as(Double, "10000000000000000"), as(Double, "-10000000000000000"), as(Double, "1")}},
      {Domain::Number, {as(Double, "0.1"), as(Double, "0.2"), as(Double, "0.3")}},
  };
  // clang-format on
  return all;
}

const std::vector<EdgeGroup>& edge_groups(Domain domain) {
  static const auto by_domain = [] {
    std::array<std::vector<EdgeGroup>, kDomainCount> groups;
    for (const auto& some : {number_groups(), string_groups(), calendar_groups(), other_groups()}) {
      for (const auto& [own, texts] : some) {
        EdgeGroup& group = groups[static_cast<size_t>(own)].emplace_back();
        for (const std::string_view text : texts) {
          group.push_back(Spelling::in(own, std::string(text)));
        }
      }
    }
    return groups;
  }();
  return by_domain[static_cast<size_t>(domain)];
}

}  // namespace xqopt::check
