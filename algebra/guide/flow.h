#pragma once

#include <functional>
#include <optional>

#include "algebra/facts/occurrence.h"
#include "runtime/guide/reach.h"

// How rows and values flow through an operator, as the clauses of its signature say. The manual
// lists them under "Adding an algebra".

namespace xqopt::guided {

/// The share of its input that a selection is taken to keep.
inline constexpr double kSelectivity = 1.0 / 3;

/// Whether a clause says what the result of `term` is made of.
bool has_flow(const Term& term);

/// The name of that clause, such as "yields"; or "".
std::string_view flow_clause(const Term& term);
/// The numbers of the operands that it lists.
std::vector<size_t> flow_operands(const Term& term);

/// That result, given `of` for the operands.
Reach flow_through(const Occurrence& occurrence, const std::function<Reach(const Occurrence&)>& of);

/// Whether `term` may leave the columns of its operand number `operand` empty.
bool pads(const Term& term, size_t operand);

/// The number of the operand that a clause such as `takes` names for the variable `name`.
std::optional<size_t> operand_behind(const Term& term, std::string_view clause, const Term& name);

}  // namespace xqopt::guided
