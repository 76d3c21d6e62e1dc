#include "runtime/physical/sort_table.h"

#include <algorithm>
#include <numeric>

#include "runtime/value/compare.h"

namespace xqopt {

void SortTable::add_column(bool descending, bool empty_greatest) {
  columns_.push_back({descending, empty_greatest, {}});
}

void SortTable::add(size_t column, Items key) {
  columns_[column].keys.push_back(
      atomize_optional(key, "a sort key").value_or(Item::tuple(nullptr)));
}

std::vector<uint32_t> SortTable::order(uint32_t rows) {
  for (Column& column : columns_) unify_sort_keys(column.keys);
  std::vector<uint32_t> sorted(rows);
  std::iota(sorted.begin(), sorted.end(), 0);
  std::stable_sort(sorted.begin(), sorted.end(), [&](uint32_t left, uint32_t right) {
    for (const Column& column : columns_) {
      const int sign =
          compare_sort_keys(column.keys[left], column.keys[right], column.empty_greatest);
      if (sign != 0) return column.descending ? sign > 0 : sign < 0;
    }
    return false;
  });
  return sorted;
}

}  // namespace xqopt
