#pragma once

#include <cstdint>
#include <iterator>
#include <utility>

namespace xqopt::check {

/// SplitMix64. Unlike the standard distributions, it gives the same choices with every compiler,
/// and it costs nothing to start one for each generated thing.
class Random {
 public:
  /// Streams of one seed are independent.
  explicit Random(uint64_t seed, uint64_t stream = 0) : state_(seed) {
    state_ = next() + stream;
    state_ = next();
  }

  uint64_t next() {
    uint64_t bits = state_ += 0x9E3779B97F4A7C15;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
    return bits ^ bits >> 31;
  }
  size_t below(size_t limit) { return next() % limit; }
  size_t between(size_t least, size_t most) { return least + below(most - least + 1); }
  bool percent(size_t chance) { return below(100) < chance; }

  /// `items` must not be empty.
  template <class Items>
  const auto& pick(const Items& items) {
    return *std::next(std::begin(items), static_cast<long>(below(std::size(items))));
  }
  template <class Items>
  void shuffle(Items& items) {
    for (size_t i = items.size(); i > 1; --i) std::swap(items[i - 1], items[below(i)]);
  }

 private:
  uint64_t state_;
};

}  // namespace xqopt::check
