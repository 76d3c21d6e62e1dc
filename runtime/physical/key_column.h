#pragma once

#include <algorithm>
#include <functional>
#include <numeric>
#include <vector>

#include "runtime/physical/hash_chains.h"
#include "runtime/value/compare.h"

namespace xqopt {

/// The part of a ValueIndex whose values map to keys of one totally ordered type. Entries with one
/// key stand together, and are found by hashing for equality and by binary search otherwise.
///
/// Two values may map to one key, as 9007199254740992 and 9007199254740993 do to one double. Where
/// that can happen, a search carries the probe's value as `doubt`, and entries whose key ties with
/// the probe's are compared by their values.
template <typename Key, typename Hash = std::hash<Key>>
class KeyColumn {
 public:
  using Rows = std::span<const uint32_t>;
  using Range = std::pair<size_t, size_t>;

  struct Search {
    Key key;
    const Item* doubt = nullptr;  ///< The probe's value.
  };

  /// Searches will ask for `probe relation key`.
  explicit KeyColumn(Relation relation) : relation_(relation) {}

  bool empty() const { return entries_.empty(); }
  /// Rows come in ascending order, all before the first search.
  void add(Key key, Item value, uint32_t row) {
    if (relation_ == Relation::Equal || make_way(key, row)) entries_.push_back({key, value, row});
  }

  /// Appends the matching rows, in no particular order and perhaps repeated.
  void collect(const Search& search, std::vector<uint32_t>& rows) {
    const auto [first, last] = matches(search, [&](uint32_t row) { rows.push_back(row); });
    rows.insert(rows.end(), rows_.begin() + first, rows_.begin() + last);
  }

  /// The matching rows, if they are stored ascending and each once.
  std::optional<Rows> stored_rows(const Search& search) {
    if (relation_ != Relation::Equal || search.doubt != nullptr) return std::nullopt;
    const auto [first, last] = ties(search.key);
    if (rows_repeat_) return std::nullopt;
    return Rows(rows_).subspan(first, last - first);
  }

  /// The total weight of the matching rows without visiting them, unless one may count twice.
  /// `weights` must be the same at each call.
  std::optional<uint64_t> weigh(const Search& search, std::span<const uint32_t> weights) {
    uint64_t total = 0;
    const auto [first, last] = matches(search, [&](uint32_t row) { total += weights[row]; });
    if (rows_repeat_) return std::nullopt;
    if (sums_.empty()) {
      sums_.push_back(0);
      for (const uint32_t row : rows_) sums_.push_back(sums_.back() + weights[row]);
    }
    return total + sums_[last] - sums_[first];
  }

  /// The row of each entry, after the first search.
  Rows rows() const { return rows_; }
  /// The entries that match or are in doubt, unless a row may be among them twice.
  std::optional<Range> possible_matches(const Search& search) {
    const Range tied = ties(search.key);
    if (rows_repeat_) return std::nullopt;
    return around(tied, search.doubt != nullptr || holds(relation_, 0, 0));
  }

 private:
  struct Entry {
    Key key;
    Item value;
    uint32_t row;
  };

  bool wants_greater_keys() const {
    return relation_ == Relation::Less || relation_ == Relation::LessOrEqual;
  }

  /// Some key of a row satisfies an inequality just if its most extreme one does. Drops the keys
  /// of `row` that `key` beats, and says whether it is needed itself.
  bool make_way(const Key& key, uint32_t row) {
    const auto beats = [&](const Key& a, const Key& b) {
      return wants_greater_keys() ? b < a : a < b;
    };
    while (!empty() && entries_.back().row == row && beats(key, entries_.back().key)) {
      entries_.pop_back();
    }
    if (empty() || entries_.back().row != row) return true;
    if (beats(entries_.back().key, key)) return false;
    rows_repeat_ = true;
    return true;
  }

  /// The number of `key` among the distinct keys; their count if it is not one of them.
  size_t find_distinct(const Key& key, size_t hash) const {
    size_t found = distinct_.size();
    chains_.for_each(hash, [&](uint32_t number) {
      if (distinct_[number] == key) found = number;
    });
    return found;
  }

  /// Whether an entry adds nothing to an earlier one with its key. Only numbers can be in doubt.
  static bool repeats(const Entry& entry, const Entry& earlier) {
    return entry.row == earlier.row &&
           (!is_numeric(entry.value.type()) || entry.value.identical(earlier.value));
  }

  /// A counting sort by distinct key, which keeps the rows of each in order.
  void cluster() {
    std::vector<uint32_t> numbers;
    std::vector<uint32_t> latest;  // For each distinct key, its last entry so far.
    for (const Entry& entry : entries_) {
      const size_t hash = Hash()(entry.key);
      const size_t number = find_distinct(entry.key, hash);
      if (number == distinct_.size()) {
        distinct_.push_back(entry.key);
        chains_.add(hash);
        latest.push_back(0);
      } else if (repeats(entry, entries_[latest[number]])) {
        continue;
      }
      latest[number] = numbers.size();
      entries_[numbers.size()] = entry;
      numbers.push_back(number);
    }
    entries_.resize(numbers.size());
    starts_.assign(distinct_.size() + 2, 0);  // A key that is not there gets an empty range.
    for (const uint32_t number : numbers) ++starts_[number + 1];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    std::vector<uint32_t> next = starts_;
    std::vector<Entry> clustered(entries_.size());
    for (size_t i = 0; i < entries_.size(); ++i) {
      const uint32_t at = next[numbers[i]]++;
      clustered[at] = entries_[i];
      rows_repeat_ |= at > starts_[numbers[i]] && clustered[at - 1].row == entries_[i].row;
    }
    entries_ = std::move(clustered);
  }

  void arrange() {
    arranged_ = true;
    if (relation_ == Relation::Equal) {
      cluster();
    } else {
      std::ranges::sort(entries_, {}, &Entry::key);
    }
    for (const Entry& entry : entries_) rows_.push_back(entry.row);
  }

  /// The entries with this key.
  Range ties(const Key& key) {
    if (!arranged_) arrange();
    if (relation_ == Relation::Equal) {
      const size_t number = find_distinct(key, Hash()(key));
      return {starts_[number], starts_[number + 1]};
    }
    const auto [first, last] = std::ranges::equal_range(entries_, key, {}, &Entry::key);
    return {first - entries_.begin(), last - entries_.begin()};
  }

  /// The entries that match for sure. The rows of doubtful ties that match go to `visit`.
  template <typename Visit>
  Range matches(const Search& search, const Visit& visit) {
    const auto [first, last] = ties(search.key);
    for (size_t at = first; search.doubt != nullptr && at < last; ++at) {
      if (compare_values(relation_, *search.doubt, entries_[at].value)) visit(rows_[at]);
    }
    return around({first, last}, search.doubt == nullptr && holds(relation_, 0, 0));
  }

  /// The entries on the matching side of those that tie with the probe.
  Range around(Range tied, bool with_ties) const {
    const auto [first, last] = tied;
    if (relation_ == Relation::Equal) return {first, with_ties ? last : first};
    if (wants_greater_keys()) return {with_ties ? first : last, entries_.size()};
    return {0, with_ties ? last : first};
  }

  Relation relation_;
  std::vector<Entry> entries_;
  std::vector<uint32_t> rows_;  // Of the entries, once they are arranged.
  std::vector<uint64_t> sums_;  // The weight of the entries before each.
  bool arranged_ = false;
  bool rows_repeat_ = false;  // One search may find a row twice.

  // For equality.
  std::vector<Key> distinct_;
  std::vector<uint32_t> starts_;
  HashChains chains_;
};

}  // namespace xqopt
