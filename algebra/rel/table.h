#pragma once

#include <memory>
#include <span>
#include <vector>

#include "algebra/term/variable_set.h"
#include "runtime/physical/hash_chains.h"
#include "runtime/value/item.h"

// Tables as the evaluator holds them: a vector for each column, which operators share.

namespace xqopt::rel {

using Cells = std::vector<Item>;
using Rows = std::vector<uint32_t>;

inline Item empty_cell() { return Item::tuple(nullptr); }
inline Items items_of(const Item& cell) { return {&cell, cell.is_tuple() ? 0U : 1U}; }

/// Throws a LimitError if a table cannot have so many rows.
void check_rows(size_t rows);

class Table {
 public:
  explicit Table(size_t rows = 0) : rows_(rows) {}

  size_t rows() const { return rows_; }
  const Cells& operator[](const Term& name) const { return *find(name); }
  std::vector<const Item*> columns(Term::Span names) const;

  /// Each of these replaces a column of the same name.
  void add(const Term& name, Cells cells);
  void add_alias(const Term& name, const Term& old) { set(name, find(old)); }
  /// Adds those columns of `source` that are `wanted`, at the given rows.
  void gather(const Table& source, const Rows& rows, const VariableSet& wanted);
  void keep_only(const VariableSet& wanted);

 private:
  using Shared = std::shared_ptr<const Cells>;

  const Shared& find(const Term& name) const;
  void set(const Term& name, Shared cells);

  size_t rows_;
  std::vector<std::pair<Term, Shared>> columns_;
};

/// The `wanted` columns of some rows.
Table gathered(const Table& source, const Rows& rows, const VariableSet& wanted);

/// The rows of a table, grouped by having the same items in some columns. The table must outlast
/// it.
class Partition {
 public:
  static constexpr uint32_t kNone = UINT32_MAX;

  Partition(const Table& table, Term::Span keys);

  /// Groups are numbered in order of first occurrence.
  size_t size() const { return firsts_.size(); }
  const Rows& first_rows() const { return firsts_; }
  std::span<uint32_t> rows(uint32_t group);
  /// For each row of another table with these keys, its group here, or kNone.
  Rows match(const Table& other) const;

 private:
  using Keys = std::vector<const Item*>;

  uint32_t find(const Keys& keys, uint32_t row, size_t hash) const;

  Term::Span names_;
  Keys keys_;
  HashChains chains_;
  Rows firsts_;
  Rows group_of_;
  Rows starts_;  // With `members_`, filled when rows are first asked for.
  Rows members_;
};

/// A total order on rows by some of their columns: integers by value, nodes in document order.
class RowOrder {
 public:
  RowOrder(const Table& table, Term::Span columns) : columns_(table.columns(columns)) {}

  /// Negative, zero or positive.
  int compare(uint32_t left, uint32_t right) const;
  void sort(std::span<uint32_t> rows) const;

 private:
  std::vector<const Item*> columns_;
};

Rows all_rows(const Table& table);

}  // namespace xqopt::rel
