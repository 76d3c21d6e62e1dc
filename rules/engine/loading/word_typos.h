#pragma once

#include "rules/engine/rewriting/rule.h"
#include "runtime/base/error.h"

namespace xqopt {

/// The words in rules, predicates and the `definitions` of operators that no plan can have where
/// they stand: unknown functions, types, axes, node tests and kinds, and calls with a number of
/// arguments that the function does not take. A rule with such a word loads, but never fires or
/// makes a plan that cannot run.
std::vector<Warning> find_word_typos(
    const RuleSet& rules, const std::vector<std::shared_ptr<const Pattern>>& definitions);

}  // namespace xqopt
