#pragma once

#include "algebra/eval/partners.h"
#include "algebra/pattern/collection.h"

// The operators of trees.sig, and the parts from which TAX and TLC make their own.
namespace xqopt::pattern {

void add_evaluators(Evaluators& evaluators);

/// `Op{predicate}(left, right)`, or a product `Op(left, right)`.
const eval::Executable* compile_join(eval::Compiler& compiler, const Term& term);
const eval::Executable* compile_outer_join(eval::Compiler& compiler, const Term& term);
const eval::Executable* compile_index_scan(eval::Compiler& compiler, const Term& term);
const eval::Executable* compile_sort(eval::Compiler& compiler, const Term& term);

/// `Op{pattern}(input)`. With `gather`, each tree stays one, and a label gets all its matches.
const eval::Executable* compile_match(eval::Compiler& compiler, const Term& term, bool gather);
/// `Op{result}(input)`: the concatenation of `result` over the trees.
const eval::Expr* compile_output(eval::Compiler& compiler, const Term& term);
/// `Op[basis...]{GroupKey and Collect...}(input)`
const eval::Executable* compile_grouping(eval::Compiler& compiler, const Term& term);

/// The operands of a join, whose first dependent, if it has one, is the predicate. The right trees
/// are found by the value indexes that all algebras share.
struct JoinOperands {
  /// With `keeps_right`, right_tree() gives all labels; else only the dependents see them.
  JoinOperands(eval::Compiler& compiler, const Term& term, bool keeps_right);

  std::vector<Term> labels() const;  ///< The left ones, then the right ones.
  /// Adds the partner that is bound now to `classes`.
  void right_tree(const eval::Frame& frame, std::vector<Items>& classes) const;

  Operand left;
  const eval::JoinPlan* plan = nullptr;
  eval::Columns right;
};

}  // namespace xqopt::pattern
