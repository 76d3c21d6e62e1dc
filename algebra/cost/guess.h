#pragma once

#include <functional>
#include <vector>

#include "algebra/facts/occurrence.h"

// What an operator is taken to do where no sample tells. The manual lists the figures.

namespace xqopt::cost {

/// The rows of one evaluation, given those of one evaluation of each child. `is_in_loop` says that
/// the term reads the variable of a loop.
double guess_rows(const Occurrence& occurrence, const std::vector<double>& children,
                  bool is_in_loop);

/// How often each child is evaluated for one evaluation of `term`, which gives `rows`.
std::vector<double> guess_calls(const Term& term, const std::vector<double>& children, double rows);

/// Of a word such as `<=`.
bool is_equality(const Term& comparison);

/// The comparison in `condition` that lets a join of these inputs use an index, or null.
const Term* indexed_comparison(const Term& condition, const Term& left, const Term& right);

}  // namespace xqopt::cost
