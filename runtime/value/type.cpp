#include "runtime/value/type.h"

#include <array>

namespace xqopt {
namespace {

struct TypeEntry {
  std::string_view name;
  Type base = Type::AnyAtomic;
};

// In the order of the enumeration.
constexpr auto kTypes = std::to_array<TypeEntry>({
    {"node()", Type::Node},
    {"tuple", Type::Tuple},
    {"xs:untypedAtomic"},
    {"xs:string"},
    {"xs:normalizedString", Type::String},
    {"xs:token", Type::NormalizedString},
    {"xs:language", Type::Token},
    {"xs:NMTOKEN", Type::Token},
    {"xs:Name", Type::Token},
    {"xs:NCName", Type::Name},
    {"xs:ID", Type::NcName},
    {"xs:IDREF", Type::NcName},
    {"xs:ENTITY", Type::NcName},
    {"xs:anyURI"},
    {"xs:double"},
    {"xs:float"},
    {"xs:decimal"},
    {"xs:integer", Type::Decimal},
    {"xs:nonPositiveInteger", Type::Integer},
    {"xs:negativeInteger", Type::NonPositiveInteger},
    {"xs:long", Type::Integer},
    {"xs:int", Type::Long},
    {"xs:short", Type::Int},
    {"xs:byte", Type::Short},
    {"xs:nonNegativeInteger", Type::Integer},
    {"xs:positiveInteger", Type::NonNegativeInteger},
    {"xs:unsignedLong", Type::NonNegativeInteger},
    {"xs:unsignedInt", Type::UnsignedLong},
    {"xs:unsignedShort", Type::UnsignedInt},
    {"xs:unsignedByte", Type::UnsignedShort},
    {"xs:boolean"},
    {"xs:duration"},
    {"xs:yearMonthDuration", Type::Duration},
    {"xs:dayTimeDuration", Type::Duration},
    {"xs:dateTime"},
    {"xs:date"},
    {"xs:time"},
    {"xs:gYearMonth"},
    {"xs:gYear"},
    {"xs:gMonthDay"},
    {"xs:gDay"},
    {"xs:gMonth"},
    {"xs:hexBinary"},
    {"xs:base64Binary"},
    {"xs:QName"},
    {"xs:NOTATION"},
    {"xs:numeric"},
    {"xs:anyAtomicType"},
});
static_assert(kTypes.size() == static_cast<size_t>(Type::AnyAtomic) + 1);

Type base_type(Type type) { return kTypes[static_cast<size_t>(type)].base; }

}  // namespace

std::string_view type_name(Type type) { return kTypes[static_cast<size_t>(type)].name; }

std::optional<Type> find_atomic_type(std::string_view name) {
  for (auto i = static_cast<size_t>(Type::UntypedAtomic); i < kTypes.size(); ++i) {
    if (kTypes[i].name == name) return static_cast<Type>(i);
  }
  return std::nullopt;
}

bool derives_from(Type type, Type base) {
  if (base == Type::Numeric && is_numeric(type)) return true;
  for (; type != base; type = base_type(type)) {
    if (base_type(type) == type) return false;
  }
  return true;
}

}  // namespace xqopt
