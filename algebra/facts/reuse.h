#pragma once

#include <vector>

#include "algebra/facts/occurrence.h"

// When the work on a term can serve its next evaluation too.
namespace xqopt {

bool is_call(const Term& term, std::string_view function, size_t arity);
bool may_construct_nodes(const Term& root);

/// Small parts of `term` whose values decide its own: its free variables, or what it first makes of
/// them where many values give one. For `root($x)//a[@k = $k]` they are `root($x)` and `$k`.
std::vector<Term> anchors_of(const Term& term);
VariableSet variables_among(const std::vector<Term>& anchors);

/// How items move over a longer sequence. It points into the term that it describes.
struct WindowShape {
  enum class Kind : uint8_t {
    Whole,  ///< They do not.
    Axis,   ///< `bottom` is a step to siblings, or on `preceding` or `following`.
    Part,   ///< `bottom` is a Slice or a call of `subsequence`.
  };

  Kind kind = Kind::Whole;
  const Term* bottom = nullptr;
  const Term* step = nullptr;       ///< What names the axis and the node test.
  std::vector<const Term*> stages;  ///< Then, in turn, operators that map each item on its own.
  bool is_reversed = false;         ///< Last, a call of `reverse`.
};

WindowShape window_shape(const Term& items);
/// Whether a stage puts its nodes in document order.
bool sorts_nodes(const Term& stage);
/// The anchors of the longer sequence, other than the parent or root from which an axis is taken.
std::vector<Term> anchors_of(const WindowShape& shape);

enum class Recurrence : uint8_t {
  Certain,
  /// A function may be called again with the same arguments, other than those that it changes when
  /// it calls itself. An inner loop may go through the same values again.
  Possible,
};

/// Whether the term is likely to be evaluated many times while `variables` keep their values: it
/// stands in a loop that does not change them, or in a function. An operator that keeps its input,
/// such as Memo, hides the loops around it.
bool is_repeated_with(const Occurrence& occurrence, VariableSet variables, Recurrence recurrence);

}  // namespace xqopt
