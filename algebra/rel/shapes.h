#pragma once

#include <unordered_map>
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

bool is_call(const Term& term, std::string_view function, size_t arity = 1);

/// The scalar expression for what an Attach, Rename, Compute, Convert, DocLookup, DocAccess,
/// Expand, Aggregate, Twig or Outside adds to a row.
Term added_value(const Term& term);

/// The keys of a join or a Difference; none for a Cross.
Term::Span join_keys(const Term& term);

/// The tables that an operator reads, those of its contents included.
std::vector<Term> tables_read(const Term& term);

/// How the tables below a Serialize are read.
class Readers {
 public:
  /// Throws XPST0008 if an operator names a column that its input lacks.
  explicit Readers(const Term& root);

  /// The columns of `table` that some parent reads.
  VariableSet needed(const Term& table) const { return needed_.at(table) & table.columns(); }
  bool is_shared(const Term& table) const { return reads_.at(table) > 1; }

 private:
  std::unordered_map<Term, VariableSet> needed_;
  std::unordered_map<Term, size_t> reads_;
};

}  // namespace xqopt::rel
