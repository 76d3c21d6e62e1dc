#pragma once

#include "rules/engine/checking/value_terms.h"

namespace xqopt::check {

/// The seeds of an instance: one for the plan around it, one for each part of the rule's left side,
/// and one for its theme. Changing one changes little of the instance, so a search can keep what
/// meets the guards and vary the rest.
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
  /// With `values`, the holes get the items of their pool, and `values->used` is left with the
  /// domains that the left side holds or may read.
  std::optional<Instance> make(const Genome& genome, ValueTerms* values = nullptr) const;

 private:
  friend class Instantiation;
  void add_genes(const Pattern& pattern, bool is_static = false);
  void add_wishes(const Condition& condition, size_t percent, const Condition* call);
  void add_wish(const Pattern& subject, const Pattern& wanted, size_t percent,
                const Condition* call);

  const Rule& rule_;
  const Signature& signature_;
  const Corpus& corpus_;
  Analysis& analysis_;
  std::unordered_map<const Pattern*, size_t> genes_;
  std::vector<const Pattern*> carriers_;  // The parts that can carry a theme.
  std::multimap<int, Wish> wishes_;
};

}  // namespace xqopt::check
