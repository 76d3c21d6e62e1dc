#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "algebra/facts/facts.h"
#include "runtime/function/library.h"

// The items of the data model, in the divisions by which they are generated.

namespace xqopt::check {

/// Items that can meet in a comparison. An untyped value counts for the domain that its text is of.
enum class Domain : uint8_t {
  Number,
  String,
  Boolean,
  Date,
  DateTime,
  Time,
  Gregorian,
  Duration,
  QName,
  Binary,
  Node,
};
inline constexpr size_t kDomainCount = static_cast<size_t>(Domain::Node) + 1;

/// Nothing for xs:untypedAtomic and the abstract types, whose values may be of any.
std::optional<Domain> domain_of(Type type);
/// "numbers", "dates"
std::string_view plural_of(Domain domain);
/// Whether its values are points in time to which a duration can be added.
inline bool is_point_in_time(Domain domain) {
  return domain == Domain::Date || domain == Domain::DateTime || domain == Domain::Time;
}

/// A set of exact types, with a bit for each.
using TypeSet = uint64_t;
inline constexpr TypeSet kEveryType = ~TypeSet{0};
constexpr TypeSet only(Type type) { return TypeSet{1} << static_cast<int>(type); }

/// The atomic types that are of one of `kinds`.
TypeSet types_with(Kinds kinds);
/// The atomic types that the function conversion rules take for a parameter of this type.
TypeSet types_converting_to(Type parameter);
/// The type that tells the domain of `type`'s items: Type::Node for nodes, AnyAtomic for any item.
Type item_type_of(const SequenceType& type);

/// The functions whose first argument may be of `domain`, less those that read the world outside,
/// only raise errors, or stand for syntax.
std::span<const Builtin* const> functions_on(Domain domain);

/// The strings worth passing as argument `index` (from 0) if that is an option, such as a collation
/// or the flags of a regular expression. Empty for an ordinary argument.
std::span<const std::string_view> option_strings(const Builtin& function, size_t index);

/// The name under which generated plans open their second document.
inline constexpr std::string_view kSecondDocument = "other.xml";

}  // namespace xqopt::check
