#pragma once

#include "algebra/term/plan.h"

// The translation from Core that TAX and TLC have in common. A `for` over a path becomes a
// selection. Any other path from a variable extends the trees that
// bind this variable, and its expression reads the new label.
namespace xqopt::pattern {

/// A pattern that is one path, and the label of its last node.
struct PathPattern {
  Term pattern;
  Term label;
};

/// Where the two algebras differ.
struct Dialect {
  TypedOperator output;    ///< The operator from trees to items.
  TypedOperator grouping;  ///< The operator for `group by`.
  TypedOperator gather;    ///< The operator that gives each tree all nodes of a path.
  TypedOperator node;      ///< The operator for a labelled node of a pattern.
  bool annotates_edges;
  /// Gives each of `trees` the label `name`, for `function` of the nodes of a path.
  Term (*aggregate)(const Term& name, const Term& function, const PathPattern& path,
                    const Term& trees);
};

Term translate(const Plan& core, const Dialect& dialect);

}  // namespace xqopt::pattern
