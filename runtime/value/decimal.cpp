#include "runtime/value/decimal.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <boost/multiprecision/cpp_int.hpp>
#include <charconv>

#include "runtime/base/error.h"
#include "runtime/value/cast.h"
#include "runtime/value/heap.h"

namespace xqopt {
namespace {

using BigInteger = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                                 boost::multiprecision::et_off>;
using WideInteger = __int128;

constexpr int kInlinePlaces = 18;
constexpr int kQuotientPlaces = 18;

constexpr auto kPowersOfTen = [] {
  std::array<int64_t, kInlinePlaces + 1> powers{1};
  for (size_t i = 1; i < powers.size(); ++i) powers[i] = powers[i - 1] * 10;
  return powers;
}();

/// `unscaled` / 10^`scale`. Each algorithm is written once, for 128 bits and for any length.
template <typename Integer>
struct Scaled {
  Integer unscaled;
  int scale;
};

WideInteger shifted(WideInteger value, int places) { return value * kPowersOfTen[places]; }
BigInteger shifted(const BigInteger& value, int places) {
  return value * pow(BigInteger(10), places);
}

/// Whether both are integers of which 128 bits hold the sum.
bool are_modest_integers(Item left, Item right) {
  constexpr size_t kWideDigits = 37;
  const auto modest = [](Item number) {
    return is_integer(number.type()) && (!number.is_big() || number.text().size() <= kWideDigits);
  };
  return modest(left) && modest(right);
}

/// For an inline number or a modest integer.
Scaled<WideInteger> widen(Item number) {
  if (!number.is_big()) return {number.unscaled(), static_cast<int>(number.scale())};
  WideInteger magnitude = 0;
  for (const char c : number.text()) {
    if (c != '-') magnitude = magnitude * 10 + (c - '0');
  }
  return {number.text()[0] == '-' ? -magnitude : magnitude, 0};
}

Scaled<BigInteger> enlarge(Item number) {
  if (!number.is_big()) return {number.unscaled(), static_cast<int>(number.scale())};
  const std::string_view text = number.text();
  std::string digits;
  for (const char c : text) {
    // Boost reads a leading zero as octal.
    if (c > '0' || (c == '0' && !digits.empty())) digits += c;
  }
  const size_t point = text.find('.');
  const BigInteger magnitude(digits);
  return {text[0] == '-' ? -magnitude : magnitude,
          point == text.npos ? 0 : static_cast<int>(text.size() - point - 1)};
}

void append_scaled(std::string& text, std::string_view signed_digits, size_t scale) {
  const bool negative = signed_digits[0] == '-';
  const std::string_view digits = signed_digits.substr(negative ? 1 : 0);
  if (negative) text += '-';
  if (scale >= digits.size()) {
    text.append("0.").append(scale - digits.size(), '0').append(digits);
    return;
  }
  text.append(digits.substr(0, digits.size() - scale));
  if (scale > 0) text.append(".").append(digits.substr(digits.size() - scale));
}

Item from_digits(std::string_view signed_digits, int scale, Type type) {
  std::string text;
  append_scaled(text, signed_digits, scale);
  if (const auto number = parse_decimal(text, type)) return *number;
  raise("FOAR0002", fmt::format("the result has more than {} digits", kMostDigits));
}

Item to_item(const BigInteger& unscaled, int scale, Type type) {
  return from_digits(unscaled.str(), scale, type);
}

Item to_item(WideInteger unscaled, int scale, Type type) {
  if (unscaled == static_cast<int64_t>(unscaled) && scale <= kInlinePlaces) {
    return Item::decimal(static_cast<int64_t>(unscaled), scale).retyped(type);
  }
  const std::string digits = fmt::format("{}", unscaled);
  if (scale == 0) return Item::big_number(Heap::current().copy(digits), type);
  return from_digits(digits, scale, type);
}

template <typename Integer>
void align(Scaled<Integer>& left, Scaled<Integer>& right) {
  Scaled<Integer>& coarse = left.scale < right.scale ? left : right;
  const int scale = std::max(left.scale, right.scale);
  coarse = {shifted(coarse.unscaled, scale - coarse.scale), scale};
}

template <typename Integer>
Integer divide_rounded(Integer dividend, Integer divisor, Rounding rounding) {
  if (divisor < 0) return divide_rounded<Integer>(-dividend, -divisor, rounding);
  Integer floor = dividend / divisor;
  Integer rest = dividend % divisor;
  if (rest == 0 || rounding == Rounding::TowardZero) return floor;
  if (rest < 0) {
    floor -= 1;
    rest += divisor;
  }
  bool up = rounding == Rounding::Ceiling;
  if (rounding == Rounding::HalfUp) up = rest * 2 >= divisor;
  if (rounding == Rounding::HalfToEven) {
    up = rest * 2 > divisor || (rest * 2 == divisor && floor % 2 != 0);
  }
  return up ? floor + 1 : floor;
}

template <typename Integer>
Item calculate_scaled(Arithmetic operation, Scaled<Integer> a, Scaled<Integer> b, Type type) {
  if (operation == Arithmetic::Multiply) {
    return to_item(a.unscaled * b.unscaled, a.scale + b.scale, type);
  }
  if (operation >= Arithmetic::Divide && b.unscaled == 0) raise("FOAR0001", "division by zero");
  if (operation == Arithmetic::Divide) {
    const int scale = kQuotientPlaces + std::max(0, a.scale - b.scale);
    const Integer dividend = shifted(a.unscaled, scale - a.scale + b.scale);
    return to_item(divide_rounded(dividend, b.unscaled, Rounding::HalfToEven), scale,
                   Type::Decimal);
  }
  align(a, b);
  switch (operation) {
    case Arithmetic::Add: return to_item(a.unscaled + b.unscaled, a.scale, type);
    case Arithmetic::Subtract: return to_item(a.unscaled - b.unscaled, a.scale, type);
    case Arithmetic::Modulo: return to_item(a.unscaled % b.unscaled, a.scale, type);
    default: return to_item(a.unscaled / b.unscaled, 0, Type::Integer);
  }
}

template <typename Integer>
int compare_scaled(Scaled<Integer> left, Scaled<Integer> right) {
  align(left, right);
  return left.unscaled < right.unscaled ? -1 : left.unscaled > right.unscaled;
}

template <typename Integer>
Item round_scaled(const Scaled<Integer>& number, Rounding rounding, int places, Type type) {
  if (places >= number.scale) return to_item(number.unscaled, number.scale, type);
  const Integer unit = shifted(Integer(1), number.scale - places);
  const Integer rounded = divide_rounded(number.unscaled, unit, rounding);
  return to_item(shifted(rounded, std::max(0, -places)), std::max(0, places), type);
}

bool all_digits(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return c >= '0' && c <= '9'; });
}

}  // namespace

std::optional<Item> parse_decimal(std::string_view text, Type type) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  const size_t point = type == Type::Decimal ? text.find('.') : text.npos;
  std::string_view whole = text.substr(0, point);
  std::string_view fraction = point == text.npos ? "" : text.substr(point + 1);
  if (whole.size() + fraction.size() == 0 || !all_digits(whole) || !all_digits(fraction)) return {};
  while (whole.starts_with('0')) whole.remove_prefix(1);
  while (fraction.ends_with('0')) fraction.remove_suffix(1);
  if (whole.size() + fraction.size() > kMostDigits) return {};

  bool fits = fraction.size() <= kInlinePlaces;
  int64_t unscaled = 0;
  for (const std::string_view part : {whole, fraction}) {
    for (const char c : part) {
      fits = fits && !__builtin_mul_overflow(unscaled, 10, &unscaled) &&
             !__builtin_add_overflow(unscaled, negative ? '0' - c : c - '0', &unscaled);
    }
  }
  if (fits) return Item::decimal(unscaled, fraction.size()).retyped(type);
  const std::string canonical =
      fmt::format("{}{}{}{}", negative ? "-" : "", whole.empty() ? "0" : whole,
                  fraction.empty() ? "" : ".", fraction);
  return Item::big_number(Heap::current().copy(canonical), type);
}

void append_decimal(std::string& text, Item number) {
  if (number.is_big()) {
    text += number.text();
    return;
  }
  std::array<char, 24> digits;
  const char* end = std::to_chars(digits.begin(), digits.end(), number.unscaled()).ptr;
  append_scaled(text, {digits.data(), end}, number.scale());
}

double decimal_to_double(Item number) {
  // One division of two exact doubles is rounded correctly.
  constexpr int64_t kExact = int64_t{1} << 53;
  if (!number.is_big() && number.unscaled() < kExact && number.unscaled() > -kExact) {
    return static_cast<double>(number.unscaled()) /
           static_cast<double>(kPowersOfTen[number.scale()]);
  }
  std::string text;
  append_decimal(text, number);
  return *parse_double(text);
}

Item decimal_from_double(double value) {
  int exponent = 0;
  std::frexp(value, &exponent);
  // Each binary place after the point needs one decimal place.
  const int places = std::clamp(53 - exponent, 0, 1074);
  std::array<char, 1100> text;
  const char* end =
      std::to_chars(text.begin(), text.end(), value, std::chars_format::fixed, places).ptr;
  return *parse_decimal({text.data(), end}, Type::Decimal);
}

int compare_decimals(Item left, Item right) {
  if ((left.is_big() || right.is_big()) && !are_modest_integers(left, right)) {
    return compare_scaled(enlarge(left), enlarge(right));
  }
  return compare_scaled(widen(left), widen(right));
}

Item calculate_decimals(Arithmetic operation, Item left, Item right) {
  const Type type =
      is_integer(left.type()) && is_integer(right.type()) ? Type::Integer : Type::Decimal;
  // 128 bits hold an inline number shifted by 18 places, and no more.
  const bool wide_enough =
      left.is_big() || right.is_big()
          ? operation <= Arithmetic::Subtract && are_modest_integers(left, right)
          : operation != Arithmetic::Divide || right.scale() <= left.scale();
  if (!wide_enough) {
    return calculate_scaled(operation, enlarge(left), enlarge(right), type);
  }
  return calculate_scaled(operation, widen(left), widen(right), type);
}

Item round_decimal(Item number, Rounding rounding, int64_t places) {
  const Type type = is_integer(number.type()) ? Type::Integer : Type::Decimal;
  constexpr auto kFar = static_cast<int64_t>(kMostDigits) + 1;
  const int near = static_cast<int>(std::clamp(places, -kFar, kFar));
  if (number.is_big() || near < 0) return round_scaled(enlarge(number), rounding, near, type);
  return round_scaled(widen(number), rounding, near, type);
}

}  // namespace xqopt
