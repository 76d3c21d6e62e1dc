#include "runtime/value/arithmetic.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "runtime/base/error.h"
#include "runtime/value/calendar.h"
#include "runtime/value/cast.h"
#include "runtime/value/decimal.h"

namespace xqopt {
namespace {

constexpr std::array<std::string_view, 6> kArithmeticSymbols{"+", "-", "*", "div", "idiv", "mod"};

Item floating_item(double value) { return Item::of_double(value); }
Item floating_item(float value) { return Item::of_float(value); }

template <typename Float>
Item calculate_floating(Arithmetic operation, Float a, Float b) {
  switch (operation) {
    case Arithmetic::Add: return floating_item(a + b);
    case Arithmetic::Subtract: return floating_item(a - b);
    case Arithmetic::Multiply: return floating_item(a * b);
    case Arithmetic::Divide: return floating_item(a / b);
    case Arithmetic::Modulo: return floating_item(std::fmod(a, b));
    default:
      if (b == 0) raise("FOAR0001", "division by zero");
      if (!std::isfinite(a / b)) raise("FOAR0002", "the result of idiv is not a finite number");
      return cast(floating_item(a / b), Type::Integer);
  }
}

Item calculate_numbers(Arithmetic operation, Item left, Item right) {
  if (is_decimal(left.type()) && is_decimal(right.type())) {
    return calculate_decimals(operation, left, right);
  }
  const double a = to_double(left);
  const double b = to_double(right);
  if (left.type() == Type::Double || right.type() == Type::Double) {
    return calculate_floating(operation, a, b);
  }
  return calculate_floating(operation, static_cast<float>(a), static_cast<float>(b));
}

/// The two duration types that have arithmetic each count one unit: months or nanoseconds.
bool is_counted_duration(Type type) { return is_duration(type) && type != Type::Duration; }

Nanos duration_units(Item duration) {
  const Duration value = duration.as_duration();
  return value.months + total_nanos(value);
}

Item duration_of_units(Nanos units, Type type) {
  return type == Type::YearMonthDuration ? year_month_duration(units) : day_time_duration(units);
}

Item units_as_integer(Item duration) {
  return *parse_decimal(fmt::format("{}", duration_units(duration)), Type::Integer);
}

Item scale_duration(Arithmetic operation, Item duration, Item number) {
  const double factor = to_double(number);
  if (std::isnan(factor)) raise("FOCA0005", "a duration cannot be multiplied or divided by NaN");
  if (operation == Arithmetic::Multiply ? std::isinf(factor) : factor == 0) {
    raise("FODT0002", "the duration is infinitely long");
  }
  if (std::isinf(factor)) return duration_of_units(0, duration.type());
  // The factor counts as the decimal that it is written as: P5M * 0.3e0 is 1.5 months, not less.
  const std::optional<Item> written = try_cast(cast(number, Type::String), Type::Decimal);
  const Item exact = written ? *written : cast(number, Type::Decimal);
  const Item units = round_decimal(calculate_decimals(operation, units_as_integer(duration), exact),
                                   Rounding::HalfUp);
  const Item billion = Item::integer(kNanosPerSecond);
  const Item high = calculate_decimals(Arithmetic::IntegerDivide, units, billion);
  if (high.is_big()) raise("FODT0002", "the duration is too long");
  const Item low = calculate_decimals(Arithmetic::Modulo, units, billion);
  return duration_of_units(Nanos{high.unscaled()} * kNanosPerSecond + low.unscaled(),
                           duration.type());
}

std::optional<Item> calculate_temporal(Arithmetic operation, Item left, Item right) {
  const Type type = left.type();
  const bool additive = operation <= Arithmetic::Subtract;
  const int sign = operation == Arithmetic::Subtract ? -1 : 1;
  if (is_counted_duration(type) && right.type() == type) {
    if (additive) {
      return duration_of_units(duration_units(left) + sign * duration_units(right), type);
    }
    if (operation == Arithmetic::Divide) {
      return calculate_decimals(operation, units_as_integer(left), units_as_integer(right));
    }
  } else if (is_counted_duration(type) && is_numeric(right.type())) {
    if (operation == Arithmetic::Multiply || operation == Arithmetic::Divide) {
      return scale_duration(operation, left, right);
    }
  } else if (between(type, Type::DateTime, Type::Time) && additive) {
    if (right.type() == type && operation == Arithmetic::Subtract) {
      return day_time_duration(total_nanos(left.as_moment()) - total_nanos(right.as_moment()));
    }
    if (right.type() == Type::DayTimeDuration ||
        (right.type() == Type::YearMonthDuration && type != Type::Time)) {
      const Duration duration = right.as_duration();
      return shift_moment(left, sign * duration.months, sign * total_nanos(duration));
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<Arithmetic> parse_arithmetic(std::string_view symbol) {
  const auto* found = std::ranges::find(kArithmeticSymbols, symbol);
  if (found == kArithmeticSymbols.end()) return std::nullopt;
  return static_cast<Arithmetic>(found - kArithmeticSymbols.begin());
}

Item calculate_other(Arithmetic operation, Item left, Item right) {
  if (left.type() == Type::UntypedAtomic) left = cast(left, Type::Double);
  if (right.type() == Type::UntypedAtomic) right = cast(right, Type::Double);
  if (is_numeric(left.type()) && is_numeric(right.type())) {
    return calculate_numbers(operation, left, right);
  }
  std::optional<Item> result = calculate_temporal(operation, left, right);
  if (!result && (operation == Arithmetic::Add || operation == Arithmetic::Multiply)) {
    result = calculate_temporal(operation, right, left);
  }
  if (result) return *result;
  raise("XPTY0004", fmt::format("'{}' is not defined for {} and {}",
                                kArithmeticSymbols[static_cast<size_t>(operation)], describe(left),
                                describe(right)));
}

Item negate(Item number) {
  if (is_floating(number.type())) {
    return Item::of_double(-number.as_double()).retyped(number.type());
  }
  return calculate(Arithmetic::Subtract, Item::integer(0), number);
}

}  // namespace xqopt
