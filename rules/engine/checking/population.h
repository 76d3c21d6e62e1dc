#pragma once

#include "rules/engine/checking/instances.h"

namespace xqopt::check {

/// `genome` with some genes of `other`.
Genome crossed(Genome genome, const Genome& other, Random& random);

/// Breeds instances in which each part of a rule's left side matters.
///
/// In most random instances some part does not: a pattern finds no node, or no column that the
/// result shows depends on it. Such an instance cannot show that a rule treats that part wrongly.
/// So a child often differs from its parent in the gene of one part. If the result changes with it,
/// the part matters in both, and those with the most parts that matter become parents most often.
/// Size counts against them, or plans would swell with parts that hide what the rule does.
class Population {
 public:
  /// The genome to try next: `fresh`, or a member with some of its genes.
  Genome propose(Genome fresh, Random& random);
  /// Says that the last proposal gave results that are worth varying, with this hash. `size` is
  /// that of its plan.
  void accept(uint64_t results, uint32_t size, Random& random);

 private:
  struct Member {
    Genome genome;
    uint64_t results = 0;
    uint64_t mattering = 0;  ///< A bit for each gene.
    uint32_t size = 0;

    int fitness() const;
  };

  std::vector<Member> members_;
  Member proposed_;
  size_t parent_ = 0;
  uint64_t probed_ =
      0;  // The bit of the one part in which `proposed_` differs from its parent, or 0.
};

}  // namespace xqopt::check
