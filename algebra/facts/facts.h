#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "algebra/term/term.h"
#include "algebra/term/variable_set.h"

// What holds of a term's result in every run that gives one. Each default says "nothing is known".

namespace xqopt {

/// A set of kinds of item.
using Kinds = uint16_t;
namespace kinds {
inline constexpr Kinds kDocument = 1 << 0;
inline constexpr Kinds kElement = 1 << 1;
inline constexpr Kinds kAttribute = 1 << 2;
inline constexpr Kinds kText = 1 << 3;
inline constexpr Kinds kOtherNode = 1 << 4;  ///< Comments and processing instructions.
inline constexpr Kinds kUntyped = 1 << 5;
inline constexpr Kinds kString = 1 << 6;
inline constexpr Kinds kBoolean = 1 << 7;
inline constexpr Kinds kInteger = 1 << 8;
inline constexpr Kinds kDecimal = 1 << 9;    ///< Not an xs:integer.
inline constexpr Kinds kFloating = 1 << 10;  ///< xs:double and xs:float.
inline constexpr Kinds kOtherAtomic = 1 << 11;
inline constexpr Kinds kTuple = 1 << 12;

inline constexpr Kinds kNode = kDocument | kElement | kAttribute | kText | kOtherNode;
inline constexpr Kinds kNumeric = kInteger | kDecimal | kFloating;
inline constexpr Kinds kAtomic = kUntyped | kString | kBoolean | kNumeric | kOtherAtomic;
inline constexpr Kinds kItem = kNode | kAtomic;
inline constexpr Kinds kAny = kItem | kTuple;
}  // namespace kinds

/// Bounds on the number of items or tuples.
struct Count {
  static constexpr uint8_t kMany = 2;

  uint8_t least = 0;  ///< 0 or 1
  uint8_t most = kMany;

  static constexpr Count none() { return {0, 0}; }
  static constexpr Count one() { return {1, 1}; }
  static constexpr Count optional() { return {0, 1}; }
  bool at_most_one() const { return most <= 1; }
  Count or_none() const { return {0, most}; }
  Count operator*(Count other) const;
  Count operator+(Count other) const;
  bool operator==(const Count&) const = default;
};

struct ItemFacts {
  Count count;
  Kinds kinds = kinds::kAny;
  bool ordered = false;   ///< If all are nodes, they are in document order without duplicates.
  bool distinct = false;  ///< No node occurs twice, and no two atomic values are equal.
  bool peers = false;     ///< No node lies below another.
  /// A variable that these items come from: each is one of its items or, with `below_anchor`, lies
  /// in the subtree of one. For `$b/title` it is `$b`. That is how order carries through a loop: if
  /// the values of `$b` are in document order and do not nest, so are all their titles.
  Term anchor;
  bool below_anchor = false;

  static ItemFacts of(Count count, Kinds kinds);
  bool only(Kinds allowed) const { return count.most == 0 || (kinds & ~allowed) == 0; }
  /// These facts with what follows from the count and the kinds.
  ItemFacts completed() const;
  /// What holds of some of these items, in order.
  ItemFacts subsequence(Count new_count) const;
  /// What holds of the items in any order.
  ItemFacts shuffled() const;
  /// What holds of the items, repeated any number of times.
  ItemFacts repeated() const;
  /// What holds of either.
  ItemFacts either(const ItemFacts& other) const;
  ItemFacts atomized() const;
  /// Whether taking the effective boolean value cannot fail.
  bool has_truth_value() const;

  /// All but the anchor, in one word.
  uint32_t packed() const;
  static ItemFacts unpacked(uint32_t bits);
  /// Such as "element*, ordered, distinct".
  std::string describe() const;
};

struct ColumnFacts {
  ItemFacts value;  ///< In any one tuple.
  ItemFacts all;    ///< Of the concatenation over all tuples.
  Term constant;    ///< In a flat table: the literal that every row has here, if there is one.
};

/// Facts on the columns of a tuple sequence. Each change is one link to the earlier state, so that
/// a chain of operators takes linear time.
class Columns {
 public:
  /// How the tuples changed.
  enum class Change : uint8_t { Filtered, Shuffled, Repeated, Padded };

  ColumnFacts find(const Term& name) const;
  Columns with(const Term& name, ColumnFacts facts) const;
  /// Adds the columns `names` of `other`.
  Columns with(const VariableSet& names, const Columns& other) const;
  Columns after(Change change) const;

 private:
  struct Link;
  static Columns from(Link link);

  std::shared_ptr<const Link> last_;
};

/// Sets of columns in which no two rows agree. The empty set says that there is at most one row.
using Keys = std::vector<VariableSet>;

struct Facts {
  ItemFacts items;  ///< For tuples, only the count means something.
  Columns columns;
  Keys keys;  ///< Of a flat table; see table_facts.h.
  bool constructs = false;
  /// It may raise an error other than by a missing input.
  bool may_fail = false;
  /// It reads the context item or a named document, which may be missing.
  bool opens_input = false;
  /// It is itself such a read, as `doc("a.xml")` is. If one occurrence succeeds, all do.
  bool is_input = false;

  Count count() const { return items.count; }
};

}  // namespace xqopt
