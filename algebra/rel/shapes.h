#pragma once

#include <vector>

#include "algebra/term/signature.h"
#include "algebra/term/variable_set.h"

// Readings of rel's terms that its parts share.

namespace xqopt::rel {

/// A list of columns, in an order that matters.
using Names = std::vector<Term>;

inline Names names_of(Term::Span columns) { return {columns.begin(), columns.end()}; }
inline VariableSet set_of(Term::Span columns) { return VariableSet(names_of(columns)); }

inline Names operator+(Names first, const Names& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// The scalar expression for what an Attach, Rename, Compute, Convert, DocLookup, DocAccess,
/// Expand, Aggregate, Twig or Outside adds to a row.
Term added_value(const Term& term);

/// The keys of a join or a Difference; none for a Cross.
Term::Span join_keys(const Term& term);

}  // namespace xqopt::rel
