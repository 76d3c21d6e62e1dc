#pragma once

#include "algebra/eval/compiler.h"

// The physical joins. Each means a nested loop over the left tuples and, within, the right ones.
// The right side is evaluated once, when the first left tuple comes; see partners.h.
namespace xqopt::eval {

/// The operands of a join.
struct JoinTerms {
  /// The first dependent, if there is one, and the two inputs.
  explicit JoinTerms(const Term& join);

  Term predicate;
  Term left;
  Term right;
};

/// `Op{predicate}(left, right)`, or a product `Op(left, right)`. An error in `left` is dropped if
/// `right` is empty.
Stream compile_inner_join(Compiler& compiler, const Term& term);
Stream compile_semi_join(Compiler& compiler, const Term& term);
Stream compile_anti_join(Compiler& compiler, const Term& term);

/// The left outer join. If they are given, column `index` numbers the left tuples and `matched`
/// says whether there was a partner.
Stream outer_join(Compiler& compiler, const JoinTerms& terms, const Term& index = {},
                  const Term& matched = {});

/// The left tuples, with a last column `name` for the aggregate of `member` over their partners.
Stream binary_grouping(Compiler& compiler, const JoinTerms& terms, const Term& name,
                       const Term& function, const Term& member);

}  // namespace xqopt::eval
