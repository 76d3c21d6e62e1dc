#include "algebra/facts/table_facts.h"

#include <algorithm>

namespace xqopt {

Keys keys_of(const Facts& table) {
  return table.count().at_most_one() ? Keys{VariableSet()} : table.keys;
}

void set_keys(Facts& table, const Keys& keys) {
  // A product has a key for each pair of keys of its sides, so their number needs a bound.
  constexpr size_t kMostKeys = 12;
  Keys kept;
  for (auto key = keys.begin(); key != keys.end() && kept.size() < kMostKeys; ++key) {
    const bool is_implied = std::ranges::any_of(keys, [&](const VariableSet& other) {
      return (other.size() < key->size() || &other < &*key) && key->includes(other);
    });
    if (!is_implied) kept.push_back(*key);
    if (key->empty()) table.items.count.most = std::min<uint8_t>(table.items.count.most, 1);
  }
  table.keys = std::move(kept);
}

bool has_key(const Facts& table, const VariableSet& columns) {
  return table.count().at_most_one() ||
         std::ranges::any_of(table.keys,
                             [&](const VariableSet& key) { return columns.includes(key); });
}

}  // namespace xqopt
