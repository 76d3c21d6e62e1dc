#include "algebra/rel/table.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "runtime/base/error.h"
#include "runtime/document/order.h"
#include "runtime/value/compare.h"

namespace xqopt::rel {
namespace {

/// Whether equal items of this kind always have the same bits.
bool is_plain(Item cell) { return !cell.is_atomic() || cell.is_small_integer(); }

bool same_cell(Item left, Item right) {
  if (left.identical(right)) return true;
  // Two names may be spelt alike and lie in different namespaces.
  return !is_plain(left) && left.type() != Type::QName && left.type() == right.type() &&
         string_value(left) == string_value(right);
}

size_t hash_row(const std::vector<const Item*>& keys, uint32_t row) {
  size_t hash = 0;
  for (const Item* column : keys) {
    const Item cell = column[row];
    const size_t own = is_plain(cell) ? static_cast<size_t>(cell.as_integer()) + cell.pre()
                                      : std::hash<std::string_view>()(string_value(cell));
    hash = hash * 0x9E3779B97F4A7C15 + own;
  }
  return hash;
}

bool same_row(const std::vector<const Item*>& left, uint32_t left_row,
              const std::vector<const Item*>& right, uint32_t right_row) {
  for (size_t i = 0; i < left.size(); ++i) {
    if (!same_cell(left[i][left_row], right[i][right_row])) return false;
  }
  return true;
}

int compare_cells(Item left, Item right) {
  if (left.identical(right)) return 0;
  if (left.type() != right.type()) return left.type() < right.type() ? -1 : 1;
  if (left.is_node()) return precedes(left, right) ? -1 : 1;
  if (left.is_small_integer() != right.is_small_integer()) return left.is_small_integer() ? -1 : 1;
  if (left.is_small_integer()) return left.as_integer() < right.as_integer() ? -1 : 1;
  if (left.type() == Type::QName) return left.as_qname().text().compare(right.as_qname().text());
  return string_value(left).compare(string_value(right));
}

}  // namespace

void check_rows(size_t rows) {
  constexpr size_t kMostRows = size_t{1} << 26;
  if (rows > kMostRows) throw LimitError(fmt::format("a table has more than {} rows", kMostRows));
}

const Table::Shared& Table::find(const Term& name) const {
  for (const auto& [own, cells] : columns_) {
    if (own == name) return cells;
  }
  raise("XPST0008", fmt::format("the table has no column ${}", name.text()));
}

std::vector<const Item*> Table::columns(Term::Span names) const {
  std::vector<const Item*> found;
  for (const Term& name : names) found.push_back(find(name)->data());
  return found;
}

void Table::set(const Term& name, Shared cells) {
  std::erase_if(columns_, [&](const auto& column) { return column.first == name; });
  columns_.emplace_back(name, std::move(cells));
}

void Table::add(const Term& name, Cells cells) {
  set(name, std::make_shared<const Cells>(std::move(cells)));
}

void Table::gather(const Table& source, const Rows& rows, const VariableSet& wanted) {
  for (const auto& [name, from] : source.columns_) {
    if (!wanted.contains(name)) continue;
    Cells cells;
    cells.reserve(rows.size());
    for (const uint32_t row : rows) cells.push_back((*from)[row]);
    add(name, std::move(cells));
  }
}

void Table::keep_only(const VariableSet& wanted) {
  std::erase_if(columns_, [&](const auto& column) { return !wanted.contains(column.first); });
}

Table gathered(const Table& source, const Rows& rows, const VariableSet& wanted) {
  Table result(rows.size());
  result.gather(source, rows, wanted);
  return result;
}

Rows all_rows(const Table& table) {
  Rows rows(table.rows());
  std::iota(rows.begin(), rows.end(), 0);
  return rows;
}

Partition::Partition(const Table& table, Term::Span keys)
    : names_(keys), keys_(table.columns(keys)), group_of_(table.rows()) {
  for (uint32_t row = 0; row < table.rows(); ++row) {
    // The rows of an iteration mostly lie together.
    if (row > 0 && same_row(keys_, row, keys_, row - 1)) {
      group_of_[row] = group_of_[row - 1];
      continue;
    }
    const size_t hash = hash_row(keys_, row);
    group_of_[row] = find(keys_, row, hash);
    if (group_of_[row] != kNone) continue;
    group_of_[row] = static_cast<uint32_t>(firsts_.size());
    firsts_.push_back(row);
    chains_.add(hash);
  }
}

uint32_t Partition::find(const Keys& keys, uint32_t row, size_t hash) const {
  uint32_t found = kNone;
  chains_.for_each(hash, [&](uint32_t group) {
    if (same_row(keys, row, keys_, firsts_[group])) found = group;
  });
  return found;
}

std::span<uint32_t> Partition::rows(uint32_t group) {
  if (group == kNone) return {};
  if (starts_.empty()) {
    starts_.assign(size() + 1, 0);
    for (const uint32_t own : group_of_) ++starts_[own];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    members_.resize(group_of_.size());
    for (size_t row = group_of_.size(); row-- > 0;) members_[--starts_[group_of_[row]]] = row;
  }
  return {members_.data() + starts_[group], starts_[group + 1] - starts_[group]};
}

Rows Partition::match(const Table& other) const {
  const Keys keys = other.columns(names_);
  Rows groups(other.rows());
  for (uint32_t row = 0; row < other.rows(); ++row) {
    const bool repeats = row > 0 && same_row(keys, row, keys, row - 1);
    groups[row] = repeats ? groups[row - 1] : find(keys, row, hash_row(keys, row));
  }
  return groups;
}

int RowOrder::compare(uint32_t left, uint32_t right) const {
  for (const Item* column : columns_) {
    if (const int sign = compare_cells(column[left], column[right]); sign != 0) return sign;
  }
  return 0;
}

void RowOrder::sort(std::span<uint32_t> rows) const {
  const auto less = [&](uint32_t left, uint32_t right) { return compare(left, right) < 0; };
  if (!std::is_sorted(rows.begin(), rows.end(), less)) {
    std::stable_sort(rows.begin(), rows.end(), less);
  }
}

}  // namespace xqopt::rel
