#pragma once

#include "algebra/algebra.h"
#include "rules/engine/rewriting/optimizer.h"

// From Core to an algebra, in two parts. The canonical translation aims only to be right. Then the
// algebra's family `translation`, if it has one, does what its source takes for part of
// translating, such as making products of independent loops.

namespace xqopt {

struct TranslationOptions {
  bool canonical = false;             ///< Leaves out the second part.
  std::vector<std::string> disabled;  ///< Rules to leave out of it; other names are ignored.
  std::function<void(const Firing&)> on_firing;
};

/// A Core plan in another algebra. It shares the Core plan's places. Throws a located Error for a
/// construct that the algebra has no translation for.
Plan translate(const Plan& core, const Algebra& algebra, const TranslationOptions& options = {});

/// The canonical translation by the `translate` rules of a signature.
Term translate_by_rules(const Plan& core, const Signature& target);

}  // namespace xqopt
