#include "algebra/facts/table_facts.h"

#include <algorithm>

namespace xqopt {
namespace {

/// The keys are noted as the anchor of this entry, which is no variable and so names no column.
Term keys_entry() { return Term::word("keys"); }

}  // namespace

Keys keys_of(const Facts& table) {
  if (table.count().at_most_one()) return {VariableSet()};
  Keys keys;
  if (const Term noted = table.columns.find(keys_entry()).all.anchor) {
    for (const Term& key : noted.children()) keys.push_back(key.free_variables());
  }
  return keys;
}

void set_keys(Facts& table, const Keys& keys) {
  // A product multiplies the keys of its sides.
  constexpr size_t kMostKeys = 12;
  std::vector<Term> kept;
  for (auto key = keys.begin(); key != keys.end() && kept.size() < kMostKeys; ++key) {
    const bool is_implied = std::ranges::any_of(keys, [&](const VariableSet& other) {
      return (other.size() < key->size() || &other < &*key) && key->includes(other);
    });
    if (!is_implied) kept.push_back(Term::list({key->begin(), key->end()}));
    if (key->empty()) table.items.count.most = std::min<uint8_t>(table.items.count.most, 1);
  }
  ColumnFacts entry;
  entry.all.anchor = Term::list(std::move(kept));
  table.columns = table.columns.with(keys_entry(), std::move(entry));
}

bool has_key(const Facts& table, const VariableSet& columns) {
  return std::ranges::any_of(keys_of(table),
                             [&](const VariableSet& key) { return columns.includes(key); });
}

Term constant_of(const ColumnFacts& column) {
  const Term& anchor = column.value.anchor;
  return anchor && anchor.is_literal() ? anchor : Term();
}

}  // namespace xqopt
