#pragma once

#include <vector>

#include "runtime/physical/hash_chains.h"
#include "runtime/value/sequence.h"

namespace xqopt {

/// Numbers distinct keys in order of first occurrence. A key is `width` sequences. Nodes are equal
/// if they are the same node, atomic values as in distinct-values, nested tuples field by field.
class GroupTable {
 public:
  explicit GroupTable(size_t width) : width_(width) {}

  size_t size() const { return size_; }
  /// The first group with an equal key; a new one, with a copy of the key, if there is none.
  size_t find_or_add(const Items* wanted);
  /// Valid until the next group is added.
  Items key(size_t group, size_t column) const {
    const size_t cell = group * width_ + column;
    const uint32_t start = cell == 0 ? 0 : ends_[cell - 1];
    return {items_.data() + start, ends_[cell] - start};
  }

 private:
  size_t hash_items(Items items, size_t seed);
  size_t hash_key(const Items* key);
  void rehash();

  size_t width_;
  size_t size_ = 0;
  Sequence items_;
  std::vector<uint32_t> ends_;
  HashChains chains_;
  bool floats_occur_ = false;
};

/// A nested tuple whose fields are copied to the current heap, and the fields of one.
Item pack_tuple(std::span<const Items> fields);
std::span<const Items> tuple_fields(Item tuple);

}  // namespace xqopt
