#pragma once

#include <map>
#include <memory>
#include <vector>

#include "algebra/term/term.h"
#include "runtime/value/heap.h"

namespace xqopt::cost {

/// Some of the rows of a table, in their order.
struct Sample {
  std::vector<Term> columns;
  std::vector<Items> cells;  ///< Row after row.
  size_t size = 0;
  /// Each time that rows were left out on the way here, under a number of its own, with the factor
  /// by which they became fewer. Two samples that were made from a third share its entries.
  std::map<uint64_t, double> thinnings;
  /// What the cells point into.
  std::vector<std::shared_ptr<const void>> owners;

  /// The number of rows that each row stands for.
  double weight() const;
  const Items* row(size_t number) const { return cells.data() + number * columns.size(); }
};
using SamplePtr = std::shared_ptr<const Sample>;

/// A random number that depends only on its arguments, so that a query always gets the same plan.
uint64_t scrambled(uint64_t seed, uint64_t number);
/// Differs between tables, or both sides of a self-join would keep the same rows.
uint64_t seed_of(const std::vector<Term>& columns);

/// Notes that the rows of `sample` are `factor` times fewer than its weight says.
void note_thinning(Sample& sample, double factor);
/// At most `size` of the rows, chosen at random.
SamplePtr thinned(const SamplePtr& sample, size_t size);
/// Rows with the columns of all `parts`, as if these had nothing to do with each other.
Sample side_by_side(const std::vector<SamplePtr>& parts);

}  // namespace xqopt::cost
