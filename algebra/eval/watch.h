#pragma once

#include "algebra/eval/compiler.h"

// Wrappers that the compiler puts around some nodes.
namespace xqopt::eval {

/// Checks for room on the stack before it goes on.
const Expr* guard_stack(Compiler& compiler, const Expr* inner);
const Tuples* guard_stack(Compiler& compiler, const Tuples* inner);

const Expr* measure(Compiler& compiler, const Expr* inner, OperatorProfile& profile);
const Tuples* measure(Compiler& compiler, const Tuples* inner, OperatorProfile& profile);

/// Counts and times one call of an operator, if there is a profile.
class MeasuredCall {
 public:
  explicit MeasuredCall(OperatorProfile* profile);
  MeasuredCall(const MeasuredCall&) = delete;
  MeasuredCall& operator=(const MeasuredCall&) = delete;
  ~MeasuredCall();

  void add_rows(uint64_t rows);
  /// Counts a row and hands it on, with the clock stopped. Only with a profile.
  bool pass_row(Sink sink);

 private:
  OperatorProfile* profile_;
  bool timing_ = true;
};

}  // namespace xqopt::eval
