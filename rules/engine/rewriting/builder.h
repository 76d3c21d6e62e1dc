#pragma once

#include "algebra/term/few_terms.h"
#include "rules/engine/rewriting/pattern.h"
#include "rules/engine/rewriting/vocabulary.h"

namespace xqopt {

/// The slots of a rule, or the arguments of a call.
using Values = boost::container::small_vector<Value, 8>;

/// Builds the right side of a rule, an argument in a guard, or an operator's definition.
struct Builder {
  Values& values;
  const Occurrence* match;  ///< Needed only if the pattern calls a function.
  NameSupply& names;

  /// No term if some builder of the vocabulary has none to give. Throws a located Error for an
  /// ill-sorted term.
  Term term(const Pattern& pattern) const;
  /// The same, but what a pattern variable matched keeps its occurrence.
  Value value(const Pattern& pattern) const;
  /// Appends the value of each pattern; false if one has none.
  bool all(const std::vector<Pattern>& patterns, Values& built) const;
};

}  // namespace xqopt
