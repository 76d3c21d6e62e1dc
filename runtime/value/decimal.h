#pragma once

#include <optional>
#include <string>

#include "runtime/value/arithmetic.h"

// Exact arithmetic on xs:decimal and xs:integer.
namespace xqopt {

/// A number with more digits is an overflow error.
inline constexpr size_t kMostDigits = 10000;

/// `type` is xs:decimal or xs:integer. Nothing if the text is no such number or is too long.
std::optional<Item> parse_decimal(std::string_view text, Type type);
void append_decimal(std::string& text, Item number);
/// The exact value of a finite double.
Item decimal_from_double(double value);

int compare_decimals(Item left, Item right);
/// A quotient has 18 more decimal places than the dividend has over the divisor.
Item calculate_decimals(Arithmetic operation, Item left, Item right);

enum class Rounding : uint8_t { Floor, Ceiling, TowardZero, HalfUp, HalfToEven };

/// Rounds to a multiple of 10^-`places`. The result is an xs:integer if the number is one.
Item round_decimal(Item number, Rounding rounding, int64_t places = 0);

}  // namespace xqopt
