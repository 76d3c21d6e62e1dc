#include "rules/engine/checking/population.h"

#include <algorithm>
#include <bit>

namespace xqopt::check {

Genome crossed(Genome genome, const Genome& other, Random& random) {
  for (size_t n = random.between(1, 1 + genome.size() / 3); n > 0; --n) {
    const size_t gene = random.below(genome.size());
    genome[gene] = other[gene];
  }
  return genome;
}

int Population::Member::fitness() const {
  constexpr int kOperatorsWorthOnePart = 10;
  return std::popcount(mattering) * kOperatorsWorthOnePart -
         static_cast<int>(std::min(size, 1000U));
}

Genome Population::propose(Genome fresh, Random& random) {
  probed_ = 0;
  if (members_.empty() || random.percent(40)) return (proposed_ = {std::move(fresh)}).genome;
  parent_ = random.below(members_.size());
  for (size_t rivals = random.below(6); rivals > 0; --rivals) {
    const size_t rival = random.below(members_.size());
    if (members_[rival].fitness() > members_[parent_].fitness()) parent_ = rival;
  }
  proposed_ = members_[parent_];
  Genome& genome = proposed_.genome;
  // A part that mattered to the parent may not to the child, so what is inherited fades.
  proposed_.mattering &= random.next() | random.next() | random.next() | random.next();
  const size_t choice = random.below(100);
  if (choice < 50 && genome.size() > 2) {
    const size_t gene = random.between(1, genome.size() - 2);
    genome[gene] = fresh[gene];
    probed_ = uint64_t{1} << gene % 64;
  } else {
    if (choice >= 75) genome = crossed(std::move(genome), fresh, random);
    if (choice < 88) {
      genome.back() = fresh.back();  // The same shape with the values of another pool.
    }
  }
  return genome;
}

void Population::accept(uint64_t results, uint32_t size, Random& random) {
  proposed_.size = size;
  proposed_.results = results;
  if (probed_ != 0 && results != members_[parent_].results) {
    members_[parent_].mattering |= probed_;
    proposed_.mattering |= probed_;
  } else if (probed_ != 0 && random.percent(60)) {
    return;  // It adds little to its parent.
  }
  members_.push_back(proposed_);
}

}  // namespace xqopt::check
