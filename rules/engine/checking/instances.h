#pragma once

#include "rules/engine/checking/value_terms.h"

namespace xqopt::check {

/// The seeds of an instance: the first for the plan around the left side, one for each part of the
/// left side, and the last for its theme or its pool. Changing one changes little of the instance,
/// so a search can keep what meets the guards and vary the rest.
using Genome = std::vector<uint64_t>;

/// Builds plans in which the left side of a rule matches. They may or may not meet its guards.
class InstanceMaker {
 public:
  /// What a guard such as `?p matches Compare[=](_, _)` asks of a pattern variable. The variable is
  /// built from `pattern` in `percent` of the instances, since chance alone would seldom meet the
  /// guard.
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
  std::vector<const Pattern*> carriers_;  // The holes, one of which gets the Theme's expression.
  std::multimap<int, Wish> wishes_;
};

}  // namespace xqopt::check
