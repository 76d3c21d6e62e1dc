#include "runtime/physical/group_table.h"

#include <algorithm>
#include <memory>

#include "runtime/base/stack.h"
#include "runtime/value/compare.h"
#include "runtime/value/heap.h"

namespace xqopt {
namespace {

bool same_group_items(Items left, Items right) {
  return std::ranges::equal(left, right, [](Item one, Item other) {
    if (one.identical(other)) return true;
    if (one.is_atomic() && other.is_atomic()) return same_value(one, other);
    if (!one.is_tuple() || !other.is_tuple()) return false;
    check_stack();
    return std::ranges::equal(tuple_fields(one), tuple_fields(other), same_group_items);
  });
}

}  // namespace

size_t GroupTable::hash_items(Items items, size_t seed) {
  constexpr size_t kFactor = 0x100000001B3;
  for (const Item item : items) {
    seed *= kFactor;
    if (item.is_node()) {
      seed += item.pre();
    } else if (item.is_atomic()) {
      floats_occur_ |= item.type() == Type::Float;
      seed += hash_value(item, floats_occur_);
    } else {
      check_stack();
      for (const Items field : tuple_fields(item)) seed = hash_items(field, seed);
    }
  }
  return seed * kFactor + items.size();
}

size_t GroupTable::hash_key(const Items* key) {
  size_t hash = 0;
  for (size_t column = 0; column < width_; ++column) hash = hash_items(key[column], hash);
  return hash;
}

void GroupTable::rehash() {
  chains_ = {};
  std::vector<Items> stored(width_);
  for (size_t group = 0; group < size_; ++group) {
    for (size_t column = 0; column < width_; ++column) stored[column] = key(group, column);
    chains_.add(hash_key(stored.data()));
  }
}

size_t GroupTable::find_or_add(const Items* wanted) {
  const bool floats_occurred = floats_occur_;
  size_t hash = hash_key(wanted);
  if (floats_occur_ != floats_occurred) {
    // From the first xs:float on, numbers that differ beyond its precision may be equal to it.
    rehash();
    hash = hash_key(wanted);
  }

  size_t found = size_;
  chains_.for_each(hash, [&](uint32_t group) {
    for (size_t column = 0; column < width_; ++column) {
      if (!same_group_items(key(group, column), wanted[column])) return;
    }
    found = group;
  });
  if (found < size_) return found;

  for (size_t column = 0; column < width_; ++column) {
    items_.append(wanted[column]);
    ends_.push_back(static_cast<uint32_t>(items_.size()));
  }
  chains_.add(hash);
  return size_++;
}

Item pack_tuple(std::span<const Items> fields) {
  Heap& heap = Heap::current();
  auto* copies = heap.allocate_array<Items>(fields.size());
  for (size_t i = 0; i < fields.size(); ++i) std::construct_at(copies + i, heap.copy(fields[i]));
  return Item::tuple(copies, static_cast<uint32_t>(fields.size()));
}

std::span<const Items> tuple_fields(Item tuple) {
  return {static_cast<const Items*>(tuple.tuple_data()), tuple.tuple_size()};
}

}  // namespace xqopt
