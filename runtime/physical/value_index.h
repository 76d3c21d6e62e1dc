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

  /// The rows of an index for `<` or the like, in the order of their keys, and those that match.
  struct Stretch {
    Rows all;
    size_t first = 0;
    size_t last = 0;
    bool exact = true;  ///< If not, some of the rows may fail the comparison after all.
  };

  /// All comparisons but `!=` and `ne`.
  static bool supports(Comparison comparison);

  explicit ValueIndex(Comparison comparison);
  ~ValueIndex();

  /// Adds the next row, numbered from 0. All rows come before the first search.
  void add(Items key, uint32_t weight = 1);

  /// The matching rows, ascending and each once, until the next search. Nothing if it declines.
  std::optional<Rows> find(Items probe);
  /// The total weight of the matching rows. For a probe of one item, they are mostly not visited.
  std::optional<uint64_t> weigh(Items probe);
  /// Nothing if it declines, or if the matching rows do not stand together and each once.
  std::optional<Stretch> stretch(Items probe);
  /// Whether rows that find() gave last as long as the index.
  bool keeps(Rows rows) const { return rows.data() != found_.data(); }

 private:
  class Columns;

  std::unique_ptr<Columns> columns_;
  std::vector<uint32_t> weights_;
  std::vector<uint32_t> found_;
};

/// Puts `rows`, each below `count`, in order and removes repeats.
void order_rows(std::vector<uint32_t>& rows, size_t count);

}  // namespace xqopt
