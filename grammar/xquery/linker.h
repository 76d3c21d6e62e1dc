#pragma once

#include "grammar/xquery/core_builder.h"

namespace xqopt::xquery {

/// Puts the body and the declarations of all modules together as one Core query. It keeps only the
/// variables and functions that the body needs, puts each variable after those that it needs, and
/// settles the effect of every Apply. A variable that needs itself is an Error.
Term link(const Term& body, std::vector<Term> settings, const std::vector<Term>& declarations,
          CoreBuilder& core);

}  // namespace xqopt::xquery
