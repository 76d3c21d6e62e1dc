#pragma once

#include "algebra/eval/executable.h"

namespace xqopt {
struct Builtin;
}

namespace xqopt::eval {

/// What is made of a group: `list`, `count`, or another function of one argument.
struct Aggregate {
  Aggregate(const Term& function, const Expr* of);

  const Expr* member;
  bool counts;
  const Builtin* builtin = nullptr;  ///< Null for `list` and `count`.
};

/// Aggregates one group after another.
class Accumulator {
 public:
  explicit Accumulator(const Aggregate& aggregate) : aggregate_(aggregate) {}

  /// Adds the member's value for the tuple in the frame.
  void add(Frame& frame);
  /// Only for `count`.
  void add_count(uint64_t items) { count_ = add_counts(count_, items); }
  /// The aggregate of what was added since the last call; it lasts until the next.
  Items finish(Frame& frame);

 private:
  const Aggregate& aggregate_;
  size_t count_ = 0;
  Sequence members_;
  Sequence result_;
};

}  // namespace xqopt::eval
