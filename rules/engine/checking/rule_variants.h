#pragma once

#include "algebra/facts/occurrence.h"
#include "rules/engine/rewriting/rule.h"

// Rules with some of their guards taken away.

namespace xqopt::check {

/// The left side of a rule, to be matched with no regard to guards or surroundings.
class LeftSide {
 public:
  LeftSide(const Rule& rule, const Signature& signature);

  bool matches(const Term& term) const;
  bool occurs_in(const Term& root) const;

 private:
  Rule rule_;
  mutable Analysis analysis_;
};

/// The rule without its `prefer` guards, but for those that bind what the rest of it reads. A rule
/// has to be sound without them.
Rule without_preferences(const Rule& rule);

struct Mutant {
  Rule rule;
  SourceRange dropped;  ///< The guard that it lacks.
};

/// One for each conjunct of the `if` guards that binds nothing that the rest of the rule reads.
std::vector<Mutant> mutants_of(const Rule& rule);

}  // namespace xqopt::check
