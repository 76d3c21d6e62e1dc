#pragma once

#include <vector>

#include "algebra/facts/facts.h"

// What is known of a flat table beyond the facts of each column: keys of several columns, and
// constants. Both travel in Facts::columns.

namespace xqopt {

/// Sets of columns in which no two rows agree. The empty set says that there is at most one row.
using Keys = std::vector<VariableSet>;

Keys keys_of(const Facts& table);
/// Keeps the first few that are minimal, so the most useful should come first.
void set_keys(Facts& table, const Keys& keys);
/// Whether no two rows agree in `columns`.
bool has_key(const Facts& table, const VariableSet& columns);

/// The literal that a column holds in every row, or no term.
Term constant_of(const ColumnFacts& column);

}  // namespace xqopt
