#include "algebra/eval/recall.h"

#include <algorithm>
#include <unordered_map>

#include "algebra/eval/speculation.h"
#include "algebra/facts/reuse.h"
#include "runtime/value/compare.h"

namespace xqopt::eval {
namespace {

/// An operator keeps two generations of entries, each up to this weight and one entry more.
constexpr size_t kGenerationWeight = 1 << 20;
constexpr size_t kLeastEntryWeight = 64;

bool is_same_item(Item a, Item b) {
  return a.identical(b) || (a.type() == b.type() && is_textual(a.type()) && a.text() == b.text());
}

/// It looks only at the ends of a long value.
size_t hash_of_anchor(size_t hash, Items items) {
  const auto of_item = [](Item item) -> size_t {
    if (item.is_node()) return item.pre() + std::hash<const void*>()(&item.document());
    return item.is_tuple() ? 0 : hash_value(item, false);
  };
  constexpr size_t kFactor = 1'000'003;
  hash = hash * kFactor + items.size();
  if (!items.empty()) hash = hash * kFactor + of_item(items.front());
  return items.size() > 1 ? hash * kFactor + of_item(items.back()) : hash;
}

struct KeptEntry {
  /// An anchor's value. A long one is copied only if the entry took as much work anyway; else it is
  /// known only by its serial.
  struct Anchor {
    uint64_t serial;
    std::optional<Sequence> items;
  };

  bool is_for(std::span<const Binding> values) {
    for (size_t i = 0; i < values.size(); ++i) {
      Anchor& anchor = anchors[i];
      if (anchor.serial == values[i].serial) continue;
      if (!anchor.items || !std::ranges::equal(*anchor.items, values[i].items, is_same_item)) {
        return false;
      }
      anchor.serial = values[i].serial;
    }
    return true;
  }

  std::vector<Anchor> anchors;
  std::shared_ptr<Remembered> entry;
};

struct Generations {
  using Entries = std::unordered_multimap<size_t, KeptEntry>;

  static Entries::iterator find_in(Entries& entries, size_t hash, std::span<const Binding> values) {
    const auto [first, last] = entries.equal_range(hash);
    const auto found =
        std::find_if(first, last, [&](auto& one) { return one.second.is_for(values); });
    return found == last ? entries.end() : found;
  }
  std::shared_ptr<Remembered> find(size_t hash, std::span<const Binding> values) {
    if (const auto found = find_in(young, hash, values); found != young.end()) {
      return found->second.entry;
    }
    const auto found = find_in(old, hash, values);
    if (found == old.end()) return nullptr;
    KeptEntry kept = std::move(old.extract(found).mapped());
    std::shared_ptr<Remembered> entry = kept.entry;
    add(hash, std::move(kept));
    return entry;
  }
  void add(size_t hash, KeptEntry kept) {
    if (weight > kGenerationWeight) {
      old = std::exchange(young, {});
      weight = 0;
    }
    // Long values that differ only in the middle have one hash, and must not pile up.
    constexpr size_t kLongestChain = 4;
    if (young.count(hash) >= kLongestChain) young.erase(hash);
    weight += kept.entry->weight + kLeastEntryWeight;
    young.emplace(hash, std::move(kept));
  }

  Entries young;
  Entries old;
  size_t weight = 0;
  uint64_t module_serial = 0;
};

}  // namespace

Recall::Recall(Compiler& compiler, const Term& source, const std::vector<Term>& anchors)
    : keeps_(!compiler.eager() && !may_construct_nodes(source)) {
  if (keeps_) anchors_ = compiler.items(anchors);
}

void Recall::find_or_make(Frame& frame, Items extra, std::shared_ptr<Remembered>& entry,
                          Continuation make) const {
  const size_t count = anchors_.size();
  LocalArray<Storage, 2> storage(count);
  LocalArray<Binding, 3> slots(count + 1);
  const bool has_key = keeps_ && succeeds([&] {
                         for (size_t i = 0; i < count; ++i) {
                           slots[i] = anchors_[i]->binding(frame, storage[i]);
                         }
                       });
  if (!has_key) {
    make();
    return;
  }
  slots[count] = {extra, ++frame.run.last_serial};
  const std::span<const Binding> values(slots.data(), count + (extra.empty() ? 0 : 1));
  size_t hash = 0;
  for (const Binding& value : values) hash = hash_of_anchor(hash, value.items);

  auto& kept = frame.run.state_of<Generations>(this);
  if (kept.module_serial != frame.run.module_serial) {
    kept = {.module_serial = frame.run.module_serial};
  }
  entry = kept.find(hash, values);
  if (entry != nullptr) return;
  make();
  KeptEntry added{.entry = entry};
  for (const Binding& value : values) {
    const bool is_cheap = value.items.size() <= entry->weight + kLeastEntryWeight;
    added.anchors.push_back(
        {value.serial, is_cheap ? std::optional(Sequence(value.items)) : std::nullopt});
  }
  kept.add(hash, std::move(added));
}

void Recall::add_weight(Frame& frame, Remembered& entry, size_t weight) const {
  entry.weight += weight;
  frame.run.state_of<Generations>(this).weight += weight;
}

}  // namespace xqopt::eval
