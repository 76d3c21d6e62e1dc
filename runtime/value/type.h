#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace xqopt {

/// The exact type of an item. A type and those derived from it are neighbours, so that the common
/// tests are range checks.
enum class Type : uint8_t {
  Node,
  Tuple,  ///< A nested tuple of an algebra: opaque here, and no XQuery value.
  UntypedAtomic,
  String,
  NormalizedString,
  Token,
  Language,
  Nmtoken,
  Name,
  NcName,
  Id,
  Idref,
  Entity,
  AnyUri,
  Double,
  Float,
  Decimal,
  Integer,
  NonPositiveInteger,
  NegativeInteger,
  Long,
  Int,
  Short,
  Byte,
  NonNegativeInteger,
  PositiveInteger,
  UnsignedLong,
  UnsignedInt,
  UnsignedShort,
  UnsignedByte,
  Boolean,
  Duration,
  YearMonthDuration,
  DayTimeDuration,
  DateTime,
  Date,
  Time,
  GYearMonth,
  GYear,
  GMonthDay,
  GDay,
  GMonth,
  HexBinary,
  Base64Binary,
  QName,
  // No item has one of these as its exact type.
  Notation,
  Numeric,  ///< xs:numeric: xs:double, xs:float or xs:decimal.
  AnyAtomic,
};

constexpr bool between(Type type, Type first, Type last) { return type >= first && type <= last; }
/// xs:string and the types derived from it.
constexpr bool is_string(Type type) { return between(type, Type::String, Type::Entity); }
/// Strings, xs:untypedAtomic and xs:anyURI: all that compares as text.
constexpr bool is_textual(Type type) { return between(type, Type::UntypedAtomic, Type::AnyUri); }
constexpr bool is_numeric(Type type) { return between(type, Type::Double, Type::UnsignedByte); }
constexpr bool is_floating(Type type) { return between(type, Type::Double, Type::Float); }
/// xs:decimal and the types derived from it, which include the integers.
constexpr bool is_decimal(Type type) { return between(type, Type::Decimal, Type::UnsignedByte); }
constexpr bool is_integer(Type type) { return between(type, Type::Integer, Type::UnsignedByte); }
constexpr bool is_duration(Type type) {
  return between(type, Type::Duration, Type::DayTimeDuration);
}
/// xs:dateTime, xs:date, xs:time and the Gregorian fragments.
constexpr bool is_moment(Type type) { return between(type, Type::DateTime, Type::GMonth); }
constexpr bool is_binary(Type type) { return between(type, Type::HexBinary, Type::Base64Binary); }
constexpr bool is_abstract(Type type) { return type == Type::Notation || type == Type::AnyAtomic; }

/// "xs:integer"
std::string_view type_name(Type type);
/// The atomic type of a name such as "xs:integer".
std::optional<Type> find_atomic_type(std::string_view name);
/// Whether `type` is `base` or derived from it.
bool derives_from(Type type, Type base);

}  // namespace xqopt
