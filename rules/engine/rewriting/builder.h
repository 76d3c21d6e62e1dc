#pragma once

#include "algebra/term/few_terms.h"
#include "rules/engine/rewriting/matcher.h"

namespace xqopt {

class Attempt;

/// The slots of a rule, or the arguments of a call.
using Values = boost::container::small_vector<Value, 8>;

/// Builds the right side of a rule, an argument in a guard, or an operator's definition.
struct Builder {
  Values& values;
  const Occurrence* match;  ///< Needed only if the pattern calls a function.
  NameSupply& names;
  Attempt* attempt = nullptr;  ///< Needed only if it calls a function of a rule file.
  /// If set, a pattern variable stands for the translation of what it matched.
  const Translations* translations = nullptr;

  /// No term if some builder of the vocabulary has none to give. Throws a located Error for an
  /// ill-sorted term.
  Term term(const Pattern& pattern) const;
  /// The same, but what a pattern variable matched keeps its occurrence.
  Value value(const Pattern& pattern) const;
  /// Appends the value of each pattern; false if one has none.
  bool all(const std::vector<Pattern>& patterns, Values& built) const;
};

}  // namespace xqopt
