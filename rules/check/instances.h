#pragma once

#include "rules/check/corpus.h"

namespace xqopt::check {

/// The seeds of an instance: one for each part of the rule's left side, and the first for the plan
/// around it. Changing one changes little of the instance, so a search can keep what meets the
/// guards and vary the rest.
using Genome = std::vector<uint64_t>;

/// Builds plans in which the left side of a rule matches. They may or may not meet its guards.
class InstanceMaker {
 public:
  /// A pattern that a guard asks a pattern variable to match.
  struct Wish {
    const Pattern* pattern;
    size_t percent;
    size_t foreign_slots;  ///< If it stands in a predicate, the number of that one's slots.
  };

  InstanceMaker(const Rule& rule, const Signature& signature, const Corpus& corpus,
                Analysis& analysis);

  Genome random_genome(Random& random) const;
  std::optional<Instance> make(const Genome& genome) const;

 private:
  friend class Instantiation;
  void add_genes(const Pattern& pattern);
  void add_wishes(const Condition& condition, size_t percent, const Condition* call);

  const Rule& rule_;
  const Signature& signature_;
  const Corpus& corpus_;
  Analysis& analysis_;
  std::unordered_map<const Pattern*, size_t> genes_;
  std::multimap<int, Wish> wishes_;
};

/// The smallest closed plan that was found on the way down with `fails` true throughout.
Term shrink_plan(Term root, const Signature& signature,
                 const std::function<bool(const Term&)>& fails);

}  // namespace xqopt::check
