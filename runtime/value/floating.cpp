#include "runtime/value/floating.h"

#include <array>
#include <charconv>
#include <cmath>
#include <limits>

#include "runtime/value/cast.h"
#include "runtime/value/characters.h"

namespace xqopt {
namespace {

/// For the digits of a number that is out of range: whether it is too large, not too small.
bool is_overflow(std::string_view number) {
  const size_t mark = std::min(number.find_first_of("eE"), number.size());
  double exponent = 0;
  for (const char c : number.substr(mark)) {
    if (c >= '0' && c <= '9') exponent = exponent * 10 + (c - '0');
  }
  if (number.find('-') != number.npos) exponent = -exponent;
  const auto point = static_cast<double>(std::min(number.find('.'), mark));
  return exponent + point > static_cast<double>(number.find_first_not_of("0."));
}

template <typename Float>
std::optional<Float> parse_floating(std::string_view text) {
  using Limits = std::numeric_limits<Float>;
  text = trim_space(text);
  const bool negative = text.starts_with('-');
  const std::string_view number = text.substr(negative || text.starts_with('+') ? 1 : 0);
  if (number.empty()) return std::nullopt;
  if (number[0] != '.' && (number[0] < '0' || number[0] > '9')) {
    if (text == "NaN") return Limits::quiet_NaN();
    if (text == "INF" || text == "-INF") return negative ? -Limits::infinity() : Limits::infinity();
    return std::nullopt;
  }
  Float value = 0;
  const auto [end, fault] = std::from_chars(number.begin(), number.end(), value);
  if (end != number.end()) return std::nullopt;
  if (fault != std::errc()) value = is_overflow(number) ? Limits::infinity() : 0;
  return negative ? -value : value;
}

template <typename Float>
void append_finite(std::string& text, Float value) {
  const Float magnitude = std::abs(value);
  const bool plain = value == 0 || (magnitude >= static_cast<Float>(1e-6) && magnitude < 1e6);
  std::array<char, 48> buffer;
  const auto format = plain ? std::chars_format::fixed : std::chars_format::scientific;
  const std::string_view digits(buffer.data(),
                                std::to_chars(buffer.begin(), buffer.end(), value, format).ptr);
  const size_t mark = digits.find('e');
  text += digits.substr(0, mark);
  if (plain) return;
  if (digits.find('.') == digits.npos) text += ".0";
  text += digits[mark + 1] == '-' ? "E-" : "E";
  text += digits.substr(digits[mark + 2] == '0' ? mark + 3 : mark + 2);
}

}  // namespace

std::optional<double> parse_double(std::string_view text) { return parse_floating<double>(text); }
std::optional<float> parse_float(std::string_view text) { return parse_floating<float>(text); }

void append_floating(std::string& text, Item number) {
  const double value = number.as_double();
  if (std::isnan(value)) {
    text += "NaN";
  } else if (std::isinf(value)) {
    text += value < 0 ? "-INF" : "INF";
  } else if (number.type() == Type::Float) {
    append_finite(text, static_cast<float>(value));
  } else {
    append_finite(text, value);
  }
}

}  // namespace xqopt
