#include <cmath>

#include "runtime/function/definition.h"
#include "runtime/value/cast.h"
#include "runtime/value/decimal.h"

namespace xqopt::builtin {
namespace {

/// A result has the base type of a derived integer.
Item unary_plus(Item number) {
  return is_integer(number.type()) ? number.retyped(Type::Integer) : number;
}

Item absolute(Item number) {
  const bool negative = is_floating(number.type()) ? std::signbit(number.as_double())
                                                   : compare_decimals(number, Item::integer(0)) < 0;
  return negative ? negate(number) : unary_plus(number);
}

template <Rounding kRounding>
Item rounded(Item number) {
  if (!is_floating(number.type())) return round_decimal(number, kRounding);
  const double value = number.as_double();
  double result = std::floor(value);
  if (kRounding == Rounding::Ceiling) result = std::ceil(value);
  if (kRounding == Rounding::HalfUp) result = round_half_up(value);
  return Item::of_double(result).retyped(number.type());
}

template <Rounding kRounding>
void round_to_places(Arguments arguments, DynamicContext&, Sequence& out) {
  if (arguments[0].empty()) return;
  const Item number = arguments[0][0];
  const int64_t places = arguments.size() > 1 ? clamped_integer(arguments[1][0]) : 0;
  if (!is_floating(number.type())) {
    return out.push_back(round_decimal(number, kRounding, places));
  }
  const double value = number.as_double();
  if (!std::isfinite(value)) return out.push_back(number);
  const Item exact = round_decimal(decimal_from_double(value), kRounding, places);
  out.push_back(cast(Item::of_double(std::copysign(to_double(exact), value)), number.type()));
}

void fn_number(Arguments arguments, DynamicContext&, Sequence& out) {
  const auto number = arguments[0].empty() ? std::nullopt : try_cast(arguments[0][0], Type::Double);
  out.push_back(number.value_or(Item::of_double(NAN)));
}

constexpr Definition kNumberFunctions[] = {
    {"number", "xs:anyAtomicType?", "xs:double", kTotal | kDefaultsToContext, fn_number},
    {"abs", "xs:numeric?", "xs:numeric?", kTotal, map_optional<absolute>},
    {"floor", "xs:numeric?", "xs:numeric?", kTotal, map_optional<rounded<Rounding::Floor>>},
    {"ceiling", "xs:numeric?", "xs:numeric?", kTotal, map_optional<rounded<Rounding::Ceiling>>},
    {"round", "xs:numeric?", "xs:numeric?", kTotal, map_optional<rounded<Rounding::HalfUp>>},
    {"round", "xs:numeric? xs:integer", "xs:numeric?", kTotal, round_to_places<Rounding::HalfUp>},
    {"round-half-to-even", "xs:numeric?", "xs:numeric?", kTotal,
     round_to_places<Rounding::HalfToEven>},
    {"round-half-to-even", "xs:numeric? xs:integer", "xs:numeric?", kTotal,
     round_to_places<Rounding::HalfToEven>},
    {"op:negate", "xs:numeric?", "xs:numeric?", kTotal, map_optional<negate>},
    {"op:plus", "xs:numeric?", "xs:numeric?", kTotal, map_optional<unary_plus>},
};

}  // namespace

double round_half_up(double value) {
  // Adding one half first would round 0.49999999999999994 up.
  const double floor = std::floor(value);
  return std::copysign(value - floor >= 0.5 ? floor + 1 : floor, value);
}

Definitions number_functions() { return kNumberFunctions; }

}  // namespace xqopt::builtin
