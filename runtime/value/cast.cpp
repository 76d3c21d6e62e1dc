#include "runtime/value/cast.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>

#include "runtime/base/error.h"
#include "runtime/value/binary.h"
#include "runtime/value/calendar.h"
#include "runtime/value/characters.h"
#include "runtime/value/decimal.h"
#include "runtime/value/floating.h"
#include "runtime/value/heap.h"
#include "runtime/value/uri.h"

// Each step gives nothing on failure, and sets `code` unless that is the usual FORG0001.
namespace xqopt {
namespace {

constexpr auto kPredeclaredNamespaces = std::to_array<NamespaceBinding>({
    {"xs", kSchemaNamespace},
    {"xsi", "http://www.w3.org/2001/XMLSchema-instance"},
    {"fn", kFunctionNamespace},
    {"local", "http://www.w3.org/2005/xquery-local-functions"},
});

std::optional<Item> cast_failure(const char*& code, const char* cause) {
  code = cause;
  return std::nullopt;
}

template <typename Bounded>
bool fits_in(Item integer) {
  return !integer.is_big() && std::in_range<Bounded>(integer.as_integer());
}

bool in_integer_range(Item integer, Type type) {
  if (type == Type::Integer) return true;
  const int sign = compare_decimals(integer, Item::integer(0));
  switch (type) {
    case Type::NonPositiveInteger: return sign <= 0;
    case Type::NegativeInteger: return sign < 0;
    case Type::NonNegativeInteger: return sign >= 0;
    case Type::PositiveInteger: return sign > 0;
    case Type::Long: return fits_in<int64_t>(integer);
    case Type::Int: return fits_in<int32_t>(integer);
    case Type::Short: return fits_in<int16_t>(integer);
    case Type::Byte: return fits_in<int8_t>(integer);
    case Type::UnsignedInt: return fits_in<uint32_t>(integer);
    case Type::UnsignedShort: return fits_in<uint16_t>(integer);
    case Type::UnsignedByte: return fits_in<uint8_t>(integer);
    default:
      return sign >= 0 &&
             compare_decimals(integer, Item::big_number("18446744073709551615", type)) <= 0;
  }
}

std::optional<Item> restrict_integer(Item integer, Type type) {
  if (!in_integer_range(integer, type)) return std::nullopt;
  return integer.retyped(type);
}

bool is_language(std::string_view text) {
  size_t length = 0;
  bool first = true;
  for (const unsigned char c : text) {
    if (c == '-' && length > 0) {
      length = 0;
      first = false;
    } else if (c > 127 || (first ? std::isalpha(c) : std::isalnum(c)) == 0 || ++length > 8) {
      return false;
    }
  }
  return length > 0;
}

std::optional<Item> cast_to_text(std::string_view text, Type target) {
  if (target <= Type::String) return Item::string(text, target);
  std::string normal = target == Type::NormalizedString ? std::string(text) : collapse_space(text);
  std::ranges::replace_if(normal, is_xml_space, ' ');
  bool valid = true;
  if (target == Type::Language) valid = is_language(normal);
  if (target == Type::Nmtoken) valid = is_nmtoken(normal);
  if (target == Type::Name) valid = is_xml_name(normal);
  if (between(target, Type::NcName, Type::Entity)) valid = is_ncname(normal);
  if (target == Type::AnyUri) valid = is_valid_uri(normal);
  if (!valid) return std::nullopt;
  return normal == text ? Item::string(text, target) : new_string(normal, target);
}

std::optional<Item> cast_from_text(std::string_view text, Type target, const char*& code) {
  text = trim_space(text);
  if (target == Type::Double) {
    if (const auto value = parse_double(text)) return Item::of_double(*value);
  } else if (target == Type::Float) {
    if (const auto value = parse_float(text)) return Item::of_float(*value);
  } else if (target == Type::Decimal) {
    return parse_decimal(text, target);
  } else if (is_integer(target)) {
    if (const auto value = parse_decimal(text, Type::Integer)) {
      return restrict_integer(*value, target);
    }
  } else if (target == Type::Boolean) {
    if (text == "true" || text == "1") return Item::boolean(true);
    if (text == "false" || text == "0") return Item::boolean(false);
  } else if (is_duration(target)) {
    return parse_duration(text, target, code);
  } else if (is_moment(target)) {
    return parse_moment(text, target, code);
  } else if (is_binary(target)) {
    return parse_binary(text, target);
  } else if (is_qname(text)) {
    const Name name = resolve_name(text, kPredeclaredNamespaces, false);
    return name ? Item::qname(name) : cast_failure(code, "FONS0004");
  }
  return std::nullopt;
}

std::optional<Item> cast_number(Item number, Type target, const char*& code) {
  if (target == Type::Double) return Item::of_double(to_double(number));
  if (target == Type::Float) return Item::of_float(static_cast<float>(to_double(number)));
  if (target == Type::Boolean) return Item::boolean(effective_boolean_value({&number, 1}));
  if (is_floating(number.type())) {
    const double value = number.as_double();
    if (!std::isfinite(value)) return cast_failure(code, "FOCA0002");
    const bool small_integer = target != Type::Decimal && std::abs(value) < 1e18;
    number =
        small_integer ? Item::integer(static_cast<int64_t>(value)) : decimal_from_double(value);
  }
  if (target == Type::Decimal) return number.retyped(target);
  return restrict_integer(round_decimal(number, Rounding::TowardZero), target);
}

std::optional<Item> convert_atomic(Item value, Type target, const char*& code) {
  const Type source = value.type();
  if (source == target) return value;
  if (target == Type::Numeric) {
    return is_numeric(source) ? value : convert_atomic(value, Type::Double, code);
  }
  if (is_abstract(target)) return cast_failure(code, "XPST0080");
  const bool from_text = between(source, Type::UntypedAtomic, Type::Entity);
  if (is_textual(target) && (from_text || target != Type::AnyUri)) {
    return cast_to_text(string_value(value), target);
  }
  if (from_text) return cast_from_text(value.text(), target, code);
  if (between(source, Type::Double, Type::Boolean) &&
      between(target, Type::Double, Type::Boolean)) {
    return cast_number(source == Type::Boolean ? value.retyped(Type::Integer) : value, target,
                       code);
  }
  if (is_duration(source) && is_duration(target)) {
    return Item::duration(value.as_duration(), target);
  }
  if (is_binary(source) && is_binary(target)) return value.retyped(target);
  if (is_moment(target) &&
      (source == Type::DateTime || (source == Type::Date && target != Type::Time))) {
    return make_moment(split_moment(value.as_moment()), target);
  }
  return cast_failure(code, "XPTY0004");
}

}  // namespace

std::optional<Item> try_cast(Item value, Type target) {
  const char* code = nullptr;
  return convert_atomic(value, target, code);
}

Item cast(Item value, Type target) {
  const char* code = "FORG0001";
  if (const std::optional<Item> result = convert_atomic(value, target, code)) return *result;
  raise(code, fmt::format("{} cannot be cast to {}", describe(value), type_name(target)));
}

void cast(Items operand, Type target, bool optional, Sequence& out) {
  if (const std::optional<Item> value = atomize_optional(operand, "the operand of a cast")) {
    out.push_back(cast(*value, target));
  } else if (!optional) {
    raise("XPTY0004", fmt::format("an empty sequence cannot be cast to {}", type_name(target)));
  }
}

bool castable(Items operand, Type target, bool optional) {
  if (operand.size() != 1) return operand.empty() && optional;
  return try_cast(atomize(operand[0]), target).has_value();
}

}  // namespace xqopt
