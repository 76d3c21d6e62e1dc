#pragma once

#include <optional>
#include <set>

#include "rules/engine/checking/outline.h"

// Showing that rules cannot fire for ever, by a number that they make smaller.

namespace xqopt::check {

/// A number that each plan has: how many operators of a kind it holds, or how many pairs of one
/// such operator below another.
///
/// `Select{?p}(Map[?x]{?v}(?t)) => Map[?x]{?v}(Select{?p}(?t))` keeps every count of operators. But
/// afterwards there is one pair fewer of a Map within the input of a Select, so it ends.
struct Measure {
  /// An operator, or any if it is null. With a word, only where that is the first static, as in
  /// `Call[count]`.
  struct Symbol {
    const Operator* op = nullptr;
    std::string word;

    auto operator<=>(const Symbol&) const = default;
  };
  static constexpr int kAnyOperand = -1;

  Symbol counted;
  /// With this, each one counts once for each such operator that has it within one of these
  /// operands.
  std::optional<Symbol> above;
  int group = 0;
  int operand = kAnyOperand;

  auto operator<=>(const Measure&) const = default;
};

/// Adds the measures that `step` may make smaller.
void add_measures(const OutlinedStep& step, std::set<Measure>& measures);

enum class Change : uint8_t { MayGrow, NeverGrows, Shrinks };

/// With `ignores_copies`, what the step copies and what its builders give count as nothing.
Change change_in(const Measure& measure, const OutlinedStep& step, bool ignores_copies);

}  // namespace xqopt::check
