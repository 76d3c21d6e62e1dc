#include "runtime/value/sequence_type.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/base/error.h"
#include "runtime/value/atomize.h"
#include "runtime/value/cast.h"

namespace xqopt {
namespace {

Item convert_argument(Item value, Type expected) {
  const Type type = value.type();
  if (type == expected || expected == Type::AnyAtomic) return value;
  if (expected == Type::String && (type == Type::UntypedAtomic || type == Type::AnyUri)) {
    return value.retyped(expected);
  }
  if (type == Type::UntypedAtomic) {
    if (expected == Type::QName || expected == Type::Notation) {
      raise("XPTY0117", fmt::format("{} cannot become a name here", describe(value)));
    }
    return cast(value, expected);
  }
  const bool promotes = is_floating(expected) && is_numeric(type) && type > expected;
  return promotes ? cast(value, expected) : value;
}

}  // namespace

SequenceType SequenceType::parse(std::string_view text) {
  SequenceType type;
  type.text = text;
  type.allows_empty = text.ends_with('?') || text.ends_with('*');
  type.allows_many = text.ends_with('+') || text.ends_with('*');
  const std::string_view item =
      text.substr(0, text.size() - (type.allows_empty || type.allows_many ? 1 : 0));
  if (text == "empty-sequence()") {
    type.kind = Kind::Empty;
    type.allows_empty = true;
  } else if (const std::optional<Type> atomic = find_atomic_type(item)) {
    type.kind = Kind::Atomic;
    type.atomic = *atomic;
  } else if (!item.ends_with(')')) {
    throw Error("XPST0051", fmt::format("'{}' is not a known type", item));
  } else if (item != "item()") {
    type.kind = Kind::Node;
    type.node = NodeTest::parse(item);
  }
  return type;
}

bool SequenceType::matches_item(Item item) const {
  switch (kind) {
    case Kind::Empty: return false;
    case Kind::AnyItem: return true;
    case Kind::Atomic: return item.type() == atomic || derives_from(item.type(), atomic);
    default: return item.is_node() && node.matches(item);
  }
}

bool SequenceType::matches(Items items) const {
  if (!allows_count(items.size())) return false;
  return kind == Kind::AnyItem ||
         std::ranges::all_of(items, [&](Item item) { return matches_item(item); });
}

void SequenceType::require(Items items, const char* code, std::string_view role) const {
  if (matches(items)) return;
  std::string found = "is " + describe(items);
  if (items.size() > 1 && allows_many) {
    found = "contains " +
            describe(*std::ranges::find_if(items, [&](Item item) { return !matches_item(item); }));
  }
  raise(code, fmt::format("{} must be {}, but {}", role, text, found));
}

void SequenceType::coerce(Sequence& items, std::string_view role, size_t start) const {
  if (kind == Kind::Atomic && allows_count(items.size() - start)) {
    for (size_t i = start; i < items.size(); ++i) {
      items[i] = convert_argument(atomize(items[i]), atomic);
    }
  }
  require(items.from(start), "XPTY0004", role);
}

}  // namespace xqopt
