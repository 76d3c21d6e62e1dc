#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace xqopt {

/// A hash table of the numbers 0, 1, 2..., whose keys the caller keeps and compares. It allocates
/// nothing for each entry, and many entries may have one key.
class HashChains {
 public:
  /// Adds the next number.
  void add(size_t hash) {
    entries_.push_back({mix(hash), kEnd});
    if (entries_.size() <= heads_.size()) return link(entries_.size() - 1);
    heads_.assign(std::bit_ceil(entries_.size() * 4), kEnd);
    for (size_t entry = 0; entry < entries_.size(); ++entry) link(entry);
  }

  /// Visits the numbers that may have this hash, from the highest down.
  template <typename Visit>
  void for_each(size_t hash, const Visit& visit) const {
    if (heads_.empty()) return;
    const uint32_t mixed = mix(hash);
    for (uint32_t at = heads_[mixed & (heads_.size() - 1)]; at != kEnd; at = entries_[at].next) {
      if (entries_[at].hash == mixed) visit(at);
    }
  }

 private:
  static constexpr uint32_t kEnd = UINT32_MAX;

  struct Entry {
    uint32_t hash;
    uint32_t next;
  };

  /// The bits of a double differ at the high end, those of a position at the low end.
  static uint32_t mix(uint64_t hash) { return ((hash ^ hash >> 32) * 0x9E3779B97F4A7C15) >> 32; }
  void link(size_t entry) {
    uint32_t& head = heads_[entries_[entry].hash & (heads_.size() - 1)];
    entries_[entry].next = head;
    head = static_cast<uint32_t>(entry);
  }

  std::vector<uint32_t> heads_;
  std::vector<Entry> entries_;
};

}  // namespace xqopt
