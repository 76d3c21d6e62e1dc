#pragma once

#include "algebra/eval/scalar.h"

// What takes items by their positions: Slice, and functions such as `tail` and `subsequence`. Of a
// variable they copy nothing, and of any other operand they evaluate no more than they need.
namespace xqopt::eval {

/// Offsets from 0: those from `first` up to, and not including, `last`.
struct Offsets {
  size_t first = 0;
  size_t last = SIZE_MAX;
  bool exact = true;  ///< If not, the wanted ones lie among these.

  Items of(Items items) const;
};

/// Says which positions are wanted.
class Picker : public Executable {
 public:
  virtual Offsets offsets(Frame& frame) const = 0;
  /// Asked for each offset of a range that is not exact.
  virtual bool accepts(Frame&, size_t /*offset*/) const { return true; }
};

/// A range such as `1 to 3000000000`, whose parts are found with no walk up to them.
class IntegerRange {
 public:
  struct Integers {
    int64_t first = 0;
    uint64_t length = 0;
  };
  /// Nothing if they do not fit into 64 bits.
  virtual std::optional<Integers> integers(Frame& frame) const = 0;

 protected:
  ~IntegerRange() = default;
};

/// For a Slice or a call of `subsequence`.
const Picker* compile_picker(Compiler& compiler, const Term& term);
const Expr* make_part(Compiler& compiler, const Picker* picker, const Expr* items);
const Expr* make_reverse(Compiler& compiler, const Expr* items);

/// Null unless `function` takes items by their positions.
const Expr* make_positional_call(Compiler& compiler, const Builtin& function,
                                 const std::vector<const Expr*>& arguments);

}  // namespace xqopt::eval
