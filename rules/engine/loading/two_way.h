#pragma once

#include "grammar/notation/syntax.h"

namespace xqopt {

/// The two one-way rules that `A <=> B` stands for.
///
/// A `$name` is a fresh variable where its side is built. Where its side is matched, it is any
/// variable that nothing else reads, which guards that are added here make sure of.
std::vector<syntax::RuleEntry> directions_of(const syntax::RuleEntry& entry);

}  // namespace xqopt
