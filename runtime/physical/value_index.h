#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "runtime/value/compare.h"

namespace xqopt {

/// Finds the rows for which `probe comparison key` is true, by XQuery's rules. It raises no error:
/// where a comparison could fail, or the types are an unusual mixture, it declines to answer, and
/// the caller compares row by row.
class ValueIndex {
 public:
  using Rows = std::span<const uint32_t>;

  /// `=`, `eq`, `is`, and the eight comparisons of values by order.
  static bool supports(Comparison comparison);

  explicit ValueIndex(Comparison comparison);
  ~ValueIndex();

  /// Adds the next row, numbered from 0. All rows come before the first search.
  void add(Items key, uint32_t weight = 1);

  /// The matching rows, ascending and each once, until the next search. Nothing if it declines.
  std::optional<Rows> find(Items probe);
  /// The total weight of the matching rows. For a probe of one item, they are mostly not visited.
  std::optional<uint64_t> weigh(Items probe);

 private:
  class Columns;

  std::unique_ptr<Columns> columns_;
  std::vector<uint32_t> weights_;
  std::vector<uint32_t> found_;
};

}  // namespace xqopt
