#pragma once

#include <vector>

#include "runtime/physical/value_index.h"

namespace xqopt {

/// Finds the rows that meet two comparisons by order at once, as in `lo <= key and key <= hi` or
/// `start <= x and x <= end`. Each comparison alone gives half of all rows; this takes logarithmic
/// time for each row that both give.
class BandIndex {
 public:
  /// The two orders of the rows, which are numbered below `count`. A row may be missing from
  /// either.
  BandIndex(ValueIndex::Rows first_order, ValueIndex::Rows second_order, size_t count);

  /// The rows in both stretches, in no particular order, but no more than `enough`.
  std::vector<uint32_t> find(const ValueIndex::Stretch& first, const ValueIndex::Stretch& second,
                             size_t enough) const;

 private:
  /// The least and the greatest place in the second order.
  struct Places {
    uint32_t least = UINT32_MAX;
    uint32_t greatest = 0;
  };

  size_t leaves_;
  std::vector<Places> tree_;  // A binary tree over the first order; the root is 1.
};

}  // namespace xqopt
