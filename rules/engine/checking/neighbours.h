#pragma once

#include <set>
#include <string>

#include "rules/engine/checking/random.h"

// Values just beside a constant of a rule or query, where a test on that constant turns.

namespace xqopt::check {

/// One more or less, half-way to the next integer, the negative, and the like. It is exact for
/// integers and decimals of any length.
std::string near_number(const std::string& number, Random& random);

/// The date or time in another zone or in none, and sometimes with another last digit.
std::string near_moment(const std::string& text, Random& random);

/// A string that some careless comparison takes for `text`: longer, shorter, in another case,
/// joined with one of `others`, or a match of `text` as a pattern.
std::string near_string(const std::string& text, const std::set<std::string>& others,
                        Random& random);

}  // namespace xqopt::check
