#pragma once

#include <optional>

#include "rules/engine/rewriting/rule.h"

namespace xqopt::proof {

/// The rule without those demands of its left side from which it takes nothing: `{_, ...}` becomes
/// `{...}`, and `Join[...](_, _) as ?t` becomes `?t`. It fires wherever the rule does, with the
/// same result, and has far fewer cases. Nothing if there is no such demand.
std::optional<Rule> generalized(const Rule& rule);

}  // namespace xqopt::proof
