#include <cmath>
#include <numbers>

#include "runtime/function/definition.h"
#include "runtime/value/cast.h"

namespace xqopt::builtin {
namespace {

template <double (*kFunction)(double)>
Item of_a_double(Item number) {
  return Item::of_double(kFunction(number.as_double()));
}

template <double (*kFunction)(double)>
constexpr Definition on_doubles(std::string_view name) {
  return {name, "xs:double?", "xs:double?", kTotal, map_optional<of_a_double<kFunction>>};
}

double ten_to_the(double exponent) { return std::pow(10.0, exponent); }

void fn_pi(Arguments, DynamicContext&, Sequence& out) {
  out.push_back(Item::of_double(std::numbers::pi));
}

template <double (*kFunction)(double, double)>
void of_two_doubles(Arguments arguments, DynamicContext&, Sequence& out) {
  if (arguments[0].empty()) return;
  out.push_back(
      Item::of_double(kFunction(arguments[0][0].as_double(), to_double(arguments[1][0]))));
}

constexpr Definition kMathFunctions[] = {
    {"math:pi", "", "xs:double", kTotal, fn_pi},
    {"math:pow", "xs:double? xs:numeric", "xs:double?", kTotal, of_two_doubles<::pow>},
    {"math:atan2", "xs:double xs:double", "xs:double", kTotal, of_two_doubles<::atan2>},
    on_doubles<::exp>("math:exp"),
    on_doubles<ten_to_the>("math:exp10"),
    on_doubles<::log>("math:log"),
    on_doubles<::log10>("math:log10"),
    on_doubles<::sqrt>("math:sqrt"),
    on_doubles<::sin>("math:sin"),
    on_doubles<::cos>("math:cos"),
    on_doubles<::tan>("math:tan"),
    on_doubles<::asin>("math:asin"),
    on_doubles<::acos>("math:acos"),
    on_doubles<::atan>("math:atan"),
};

}  // namespace

Definitions math_functions() { return kMathFunctions; }

}  // namespace xqopt::builtin
