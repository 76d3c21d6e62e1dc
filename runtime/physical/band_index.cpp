#include "runtime/physical/band_index.h"

#include <algorithm>
#include <bit>

namespace xqopt {

BandIndex::BandIndex(ValueIndex::Rows first_order, ValueIndex::Rows second_order, size_t count)
    : leaves_(std::bit_ceil(first_order.size())), tree_(2 * leaves_) {
  std::vector<Places> of_row(count);
  for (uint32_t place = 0; place < second_order.size(); ++place) {
    of_row[second_order[place]] = {place, place};
  }
  for (size_t i = 0; i < first_order.size(); ++i) tree_[leaves_ + i] = of_row[first_order[i]];
  for (size_t node = leaves_ - 1; node > 0; --node) {
    tree_[node] = {std::min(tree_[2 * node].least, tree_[2 * node + 1].least),
                   std::max(tree_[2 * node].greatest, tree_[2 * node + 1].greatest)};
  }
}

std::vector<uint32_t> BandIndex::find(const ValueIndex::Stretch& first,
                                      const ValueIndex::Stretch& second, size_t enough) const {
  std::vector<uint32_t> rows;
  // A stretch reaches one end of its order, so a subtree that overlaps it has a row in it.
  const auto visit = [&](const auto& self, size_t node, size_t start, size_t width) -> void {
    if (rows.size() == enough || start >= first.last || start + width <= first.first ||
        tree_[node].least >= second.last || tree_[node].greatest < second.first) {
      return;
    }
    if (width == 1) return rows.push_back(first.all[start]);
    self(self, 2 * node, start, width / 2);
    self(self, 2 * node + 1, start + width / 2, width / 2);
  };
  visit(visit, 1, 0, leaves_);
  return rows;
}

}  // namespace xqopt
