#pragma once

#include "algebra/facts/facts.h"

// The keys of a flat table, each of which may have several columns.

namespace xqopt {

/// Those noted, or the empty key if the table has at most one row.
Keys keys_of(const Facts& table);
/// Keeps the first few that are minimal, so the most useful should come first.
void set_keys(Facts& table, const Keys& keys);
/// Whether no two rows agree in `columns`.
bool has_key(const Facts& table, const VariableSet& columns);

}  // namespace xqopt
