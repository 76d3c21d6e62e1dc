#pragma once

#include <optional>

#include "runtime/value/atomize.h"

namespace xqopt {

enum class Relation : uint8_t { Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual };

/// One of XQuery's 15 comparison operators. `is`, `<<` and `>>` are Equal, Less and Greater.
struct Comparison {
  enum class Kind : uint8_t { General, Value, Node };

  Kind kind;
  Relation relation;

  /// Reads `=`, `eq`, `is`, `<<` and so on.
  static std::optional<Comparison> parse(std::string_view symbol);
};

/// The relation that holds with the operands swapped.
constexpr Relation mirrored(Relation relation) {
  switch (relation) {
    case Relation::Less: return Relation::Greater;
    case Relation::LessOrEqual: return Relation::GreaterOrEqual;
    case Relation::Greater: return Relation::Less;
    case Relation::GreaterOrEqual: return Relation::LessOrEqual;
    default: return relation;
  }
}

template <typename T>
constexpr bool holds(Relation relation, const T& left, const T& right) {
  switch (relation) {
    case Relation::Equal: return left == right;
    case Relation::NotEqual: return left != right;
    case Relation::Less: return left < right;
    case Relation::LessOrEqual: return left <= right;
    case Relation::Greater: return left > right;
    default: return left >= right;
  }
}

bool compare_other_values(Relation relation, Item left, Item right);
bool compare_other_general(Relation relation, Item left, Item right);
bool compare_general_sequences(Relation relation, Items left, Items right);

/// A value comparison of two atomic values: untyped ones count as strings.
inline bool compare_values(Relation relation, Item left, Item right) {
  if (is_textual(left.type()) && is_textual(right.type())) {
    return holds(relation, left.text(), right.text());
  }
  if (left.is_small_integer() && right.is_small_integer()) {
    return holds(relation, left.as_integer(), right.as_integer());
  }
  if (left.type() == Type::Double && right.type() == Type::Double) {
    return holds(relation, left.as_double(), right.as_double());
  }
  return compare_other_values(relation, left, right);
}

/// A general comparison of two atomic values: an untyped one takes the type of the other.
inline bool compare_general(Relation relation, Item left, Item right) {
  if ((left.type() == Type::UntypedAtomic) == (right.type() == Type::UntypedAtomic)) {
    return compare_values(relation, left, right);
  }
  if (left.type() <= Type::String && right.type() <= Type::String) {
    return holds(relation, left.text(), right.text());
  }
  return compare_other_general(relation, left, right);
}

/// A general comparison of two operands, which are atomized.
inline bool compare_general(Relation relation, Items left, Items right) {
  if (left.size() == 1 && right.size() == 1) {
    return compare_general(relation, atomize(left[0]), atomize(right[0]));
  }
  return compare_general_sequences(relation, left, right);
}

/// Any comparison of two operands. Nothing stands for the empty sequence.
std::optional<bool> compare(Comparison comparison, Items left, Items right);

/// Whether `eq`, or with `ordered` also `lt`, is defined on two types. Untyped counts as string.
bool comparable(Type left, Type right, bool ordered);

/// The equality of atomic values in distinct-values, deep-equal, `group by` and `switch`: `eq`,
/// except that NaN equals NaN and values that cannot be compared differ.
bool same_value(Item left, Item right);

/// Equal for values that are same_value(). Numbers are hashed at the precision of xs:float; a
/// caller who knows that no xs:float takes part gets fewer collisions by saying so.
size_t hash_value(Item value, bool floats_occur = true);

inline bool is_nan(Item value) {
  return is_floating(value.type()) && value.as_double() != value.as_double();
}

/// Readies the atomic keys of one `order by` column: checks that they can be ordered (XPTY0004)
/// and promotes numbers to their common type. After it, compare_sort_keys() is a strict weak order
/// and does not throw. Empty keys are left out, or given as Item::tuple(nullptr).
void unify_sort_keys(std::span<Item> keys);

/// Negative, zero or positive, for ascending order. Item::tuple(nullptr) is the empty key. It is
/// least or greatest, and NaN lies between it and all other values.
int compare_sort_keys(Item left, Item right, bool empty_greatest);

}  // namespace xqopt
