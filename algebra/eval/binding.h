#pragma once

#include <functional>
#include <memory>

#include "runtime/value/sequence.h"

// The values of variables. They are handed on without a copy, so that a recursion that takes the
// tail of a sequence, or adds an item to one, does constant work in each call.
namespace xqopt::eval {

/// Items that several values share. Those in it never change, but more may be added at either end.
/// So `($acc, $x)` can write `$x` behind `$acc`: whoever holds `$acc` looks no further than before.
class SharedItems : public std::enable_shared_from_this<SharedItems> {
 public:
  explicit SharedItems(Sequence items)
      : buffer_(std::move(items)), last_(buffer_.size()), capacity_(last_) {}
  /// A copy of `items`, with room for so many more on each side.
  SharedItems(Items items, size_t room_before, size_t room_after);

  Items all() const { return {buffer_.data() + first_, last_ - first_}; }
  /// Whether so many items fit directly before and after `part`, which lies in here.
  bool has_room(Items part, size_t before, size_t after) const;
  /// These need has_room().
  void prepend(Items items);
  void append(Items items);

 private:
  Sequence buffer_;
  size_t first_ = 0;
  size_t last_;
  size_t capacity_;
};

/// Says that the items have a type, except perhaps for a few at each end. That then holds of each
/// part of them too, so a typed parameter need not be checked in full at each call.
struct CheckedType {
  uint32_t type = 0;  ///< From Compiler::number_of(); 0 if nothing is known.
  uint16_t unchecked_first = 0;
  uint16_t unchecked_last = 0;
};

/// A variable's value. The operator that binds it owns the items, while its dependents run.
struct Binding {
  Items items;
  uint64_t serial = 0;            ///< Bindings with the same serial have the same value.
  SharedItems* shared = nullptr;  ///< Where the items lie, if others may keep them.
  CheckedType checked;
};

/// What keeps the items of a Binding alive, unless they lie somewhere already.
struct Storage {
  Sequence scratch;
  std::shared_ptr<SharedItems> shared;
};

/// Whether `part`, which is not empty, lies within `whole`.
inline bool lies_in(Items part, Items whole) {
  const std::less_equal<const Item*> not_after;
  return not_after(whole.data(), part.data()) &&
         not_after(part.data() + part.size(), whole.data() + whole.size());
}

}  // namespace xqopt::eval
