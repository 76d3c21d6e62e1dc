#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "runtime/physical/hash_chains.h"
#include "runtime/value/compare.h"

namespace xqopt {

/// The part of a ValueIndex whose values map to one totally ordered type: a hash table for
/// equality, a sorted array otherwise. The mapping keeps order but may merge values; a search with
/// `doubt` set then decides ties by comparing the values themselves.
template <typename Key, typename Hash = std::hash<Key>>
class KeyColumn {
 public:
  struct Search {
    Key key;
    const Item* doubt = nullptr;  ///< The probe's value.
  };

  /// Searches will ask for `probe relation key`.
  explicit KeyColumn(Relation relation) : relation_(relation) {}

  bool empty() const { return entries_.empty(); }
  /// Rows come in ascending order, all before the first search.
  void add(Key key, Item value, uint32_t row) {
    if (relation_ == Relation::Equal) {
      chains_.add(Hash()(key));
    } else if (!make_way(key, row)) {
      return;
    }
    entries_.push_back({key, value, row});
  }

  /// Appends the matching rows, in no particular order and perhaps repeated.
  void find(const Search& search, std::vector<uint32_t>& rows) {
    if (relation_ == Relation::Equal) {
      const size_t start = rows.size();
      chains_.for_each(Hash()(search.key), [&](uint32_t at) {
        if (entries_[at].key == search.key && tie_holds(search, at))
          rows.push_back(entries_[at].row);
      });
      std::reverse(rows.begin() + start, rows.end());
      return;
    }
    const auto [first, last] = range(search, [&](size_t at) { rows.push_back(entries_[at].row); });
    for (size_t at = first; at < last; ++at) rows.push_back(entries_[at].row);
  }

  /// The total weight of the matching rows without visiting them, where that is possible.
  /// `weights` must be the same at each call.
  std::optional<uint64_t> weigh(const Search& search, std::span<const uint32_t> weights) {
    if (relation_ == Relation::Equal || rows_repeat_) return std::nullopt;
    const auto weight = [&](size_t at) { return weights[entries_[at].row]; };
    uint64_t total = 0;
    const auto [first, last] = range(search, [&](size_t at) { total += weight(at); });
    if (sums_.empty()) {
      sums_.push_back(0);
      for (size_t at = 0; at < entries_.size(); ++at) sums_.push_back(sums_.back() + weight(at));
    }
    return total + sums_[last] - sums_[first];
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
  bool tie_holds(const Search& search, size_t at) const {
    return search.doubt == nullptr || compare_values(relation_, *search.doubt, entries_[at].value);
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

  /// The entries that match for sure. Doubtful ties that match go to `visit_tie`.
  template <typename Visit>
  std::pair<size_t, size_t> range(const Search& search, const Visit& visit_tie) {
    if (!sorted_) std::ranges::sort(entries_, {}, &Entry::key);
    sorted_ = true;
    const auto ties = std::ranges::equal_range(entries_, search.key, {}, &Entry::key);
    size_t below = ties.begin() - entries_.begin();
    size_t above = ties.end() - entries_.begin();
    if (search.doubt != nullptr) {
      for (size_t at = below; at < above; ++at) {
        if (tie_holds(search, at)) visit_tie(at);
      }
    } else if (relation_ == Relation::LessOrEqual || relation_ == Relation::GreaterOrEqual) {
      std::swap(below, above);
    }
    if (wants_greater_keys()) return {above, entries_.size()};
    return {0, below};
  }

  Relation relation_;
  std::vector<Entry> entries_;
  HashChains chains_;
  std::vector<uint64_t> sums_;  // The weight of the entries before each.
  bool sorted_ = false;
  bool rows_repeat_ = false;
};

}  // namespace xqopt
