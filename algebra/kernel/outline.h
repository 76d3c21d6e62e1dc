#pragma once

#include <functional>
#include <optional>

#include "algebra/facts/facts.h"

// What is known of a value of the kernel without running anything.

namespace xqopt::kernel {

struct Outline;

/// Neighbouring members of one kind.
struct Stretch {
  enum class Kind : uint8_t { Items, Rows, Records, Operand };

  Kind kind = Kind::Items;
  ItemFacts items = ItemFacts::of(Count::one(), kinds::kAny);  ///< Its count is that of any kind.
  std::vector<std::pair<Term, ColumnFacts>> columns;
  std::vector<std::pair<std::string, Outline>> fields;  ///< Of any one record.
  /// An item's value as a word or a number, if that is known; or the operand itself.
  Term term;
  std::optional<size_t> child;     ///< Of an operand; none for the bare name of a column.
  uint8_t at_most = Count::kMany;  ///< A bound on an integer that counts something.

  const ColumnFacts* column(const Term& name) const;
  /// Adds a column, in place of any of that name.
  void set(const Term& name, const ColumnFacts& facts);
};

struct Outline {
  std::vector<Stretch> stretches;
  bool always_fails = false;
  Term input;  ///< The input whose value this is, if it is one.

  static Outline of(ItemFacts items, Term constant = {});
  static Outline boolean(std::optional<bool> known = {});
  /// One row with no columns.
  static Outline empty_row();

  Count count() const;
  /// All members as one stretch.
  Stretch whole() const;
  /// The value of the only item, or no term.
  Term constant() const;
  Outline either(const Outline& other) const;
};

/// Thrown where a meaning does something that an outline cannot follow, such as mixing rows and
/// items. Nothing is then inferred.
struct BeyondOutline {};

/// The concatenation of `body` over the members of `source`; it also gets their position. `labels`
/// counts the loops so far.
///
/// Order and distinctness carry through a loop by anchors (see ItemFacts). Each member is anchored
/// at a name of this loop's own, so that two loops over one input are told apart.
Outline for_each_member(const Outline& source, int& labels,
                        const std::function<Outline(Outline member, Outline position)>& body);

}  // namespace xqopt::kernel
