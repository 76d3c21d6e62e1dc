#pragma once

#include "algebra/facts/occurrence.h"

// The inference that tuple operators have in common, whatever an algebra calls them. The functions
// that take an Occurrence find the operands by position: the variable first, then the dependents,
// with the inputs last.

namespace xqopt::infer {

/// The concatenation of `each` over the tuples of `input`, the term of which has `columns`.
ItemFacts concatenated(const ItemFacts& each, const Facts& input, const VariableSet& columns);
/// The aggregate `function` (`list`, `count`, `sum`...) of `members`; notes if it may fail.
ItemFacts aggregated(const Term& function, const ItemFacts& members, Facts& facts);
/// Gives `facts` the tuples of `input`, each extended by one column that holds `value`.
void extend(const Facts& input, const VariableSet& columns, const Term& name,
            const ItemFacts& value, Facts& facts);
/// Gives `facts` one tuple for each tuple of `input` and each of its `items`.
void unnest(const Facts& input, const VariableSet& columns, const Term& name,
            const ItemFacts& items, Facts& facts);
/// Gives `facts` every pair of a tuple of `left` and one of `right`, which has `right_columns`.
void pair(const Facts& left, const Facts& right, const VariableSet& right_columns, Facts& facts);
/// Drops any of the tuples of `facts`, by the effective boolean value of `predicate`.
void filter(const Facts& predicate, Facts& facts);
ColumnFacts row_number(Count rows);

void singleton(const Occurrence& occurrence, Facts& facts);
void select(const Occurrence& occurrence, Facts& facts);  ///< Also for semi- and anti-joins.
void map(const Occurrence& occurrence, Facts& facts);
void unnest_map(const Occurrence& occurrence, Facts& facts);
void numbered_unnest_map(const Occurrence& occurrence, Facts& facts);  ///< `for ... at`
void number(const Occurrence& occurrence, Facts& facts);
void product(const Occurrence& occurrence, Facts& facts);
void dependent_join(const Occurrence& occurrence, Facts& facts);
void join(const Occurrence& occurrence, Facts& facts);
void outer_join(const Occurrence& occurrence, Facts& facts);
void sort(const Occurrence& occurrence, Facts& facts);
void group_by(const Occurrence& occurrence, Facts& facts);
void to_items(const Occurrence& occurrence, Facts& facts);
void quantifier(const Occurrence& occurrence, Facts& facts);

}  // namespace xqopt::infer
