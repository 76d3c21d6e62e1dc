#pragma once

#include <vector>

#include "runtime/value/item.h"

namespace xqopt {

/// The keys of an `order by`, a column for each, and the order of rows that they give.
class SortTable {
 public:
  void add_column(bool descending, bool empty_greatest);
  /// The next row's key in a column. It is atomized; more than one item is XPTY0004.
  void add(size_t column, Items key);
  /// The row numbers in sorted order, ties as they came. Each column must have `rows` keys.
  /// Raises XPTY0004 if the keys of a column cannot be compared.
  std::vector<uint32_t> order(uint32_t rows);

 private:
  struct Column {
    bool descending;
    bool empty_greatest;
    std::vector<Item> keys;
  };

  std::vector<Column> columns_;
};

}  // namespace xqopt
