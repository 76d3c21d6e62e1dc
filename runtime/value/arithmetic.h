#pragma once

#include <optional>

#include "runtime/value/atomize.h"

namespace xqopt {

enum class Arithmetic : uint8_t { Add, Subtract, Multiply, Divide, IntegerDivide, Modulo };

/// Reads `+`, `-`, `*`, `div`, `idiv` or `mod`.
std::optional<Arithmetic> parse_arithmetic(std::string_view symbol);

Item calculate_other(Arithmetic operation, Item left, Item right);

/// Arithmetic on two atomic values: numbers, durations, dates and times. Untyped ones are doubles.
inline Item calculate(Arithmetic operation, Item left, Item right) {
  if (left.is_small_integer() && right.is_small_integer()) {
    const int64_t a = left.as_integer();
    const int64_t b = right.as_integer();
    int64_t result = 0;
    bool done = false;
    switch (operation) {
      case Arithmetic::Add: done = !__builtin_add_overflow(a, b, &result); break;
      case Arithmetic::Subtract: done = !__builtin_sub_overflow(a, b, &result); break;
      case Arithmetic::Multiply: done = !__builtin_mul_overflow(a, b, &result); break;
      case Arithmetic::Divide: break;
      default:
        done = b > 0;
        if (done) result = operation == Arithmetic::Modulo ? a % b : a / b;
    }
    if (done) return Item::integer(result);
  } else if (left.type() == Type::Double && right.type() == Type::Double) {
    switch (operation) {
      case Arithmetic::Add: return Item::of_double(left.as_double() + right.as_double());
      case Arithmetic::Subtract: return Item::of_double(left.as_double() - right.as_double());
      case Arithmetic::Multiply: return Item::of_double(left.as_double() * right.as_double());
      case Arithmetic::Divide: return Item::of_double(left.as_double() / right.as_double());
      default: break;
    }
  }
  return calculate_other(operation, left, right);
}

/// Arithmetic on two operands, which are atomized. Nothing stands for the empty sequence.
inline std::optional<Item> calculate(Arithmetic operation, Items left, Items right) {
  if (left.empty() || right.empty()) return std::nullopt;
  const char* role = "an arithmetic operand";
  return calculate(operation, *atomize_optional(left, role), *atomize_optional(right, role));
}

/// Unary minus on a number.
Item negate(Item number);

}  // namespace xqopt
