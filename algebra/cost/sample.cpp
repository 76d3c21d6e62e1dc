#include "algebra/cost/sample.h"

#include <algorithm>
#include <atomic>

namespace xqopt::cost {

double Sample::weight() const {
  double product = 1;
  for (const auto& [number, factor] : thinnings) product *= factor;
  return product;
}

// The mixing step of Steele, Lea and Flood's SplitMix64.
uint64_t scrambled(uint64_t seed, uint64_t number) {
  uint64_t bits = seed + (number + 1) * 0x9E3779B97F4A7C15;
  bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
  return bits ^ (bits >> 31);
}

uint64_t seed_of(const std::vector<Term>& columns) {
  uint64_t seed = 0;
  for (const Term& column : columns) {
    for (const char letter : column.text()) seed = scrambled(seed, static_cast<uint8_t>(letter));
  }
  return seed;
}

void note_thinning(Sample& sample, double factor) {
  static std::atomic<uint64_t> last = 0;
  if (factor != 1) sample.thinnings.emplace(++last, factor);
}

SamplePtr thinned(const SamplePtr& sample, size_t size) {
  if (sample->size <= size) return sample;
  Sample fewer{sample->columns, {}, 0, sample->thinnings, {sample}};
  const uint64_t seed = seed_of(sample->columns) + sample->size;
  for (size_t row = 0; fewer.size < size; ++row) {
    if (scrambled(seed, row) % (sample->size - row) >= size - fewer.size) continue;
    fewer.cells.insert(fewer.cells.end(), sample->row(row), sample->row(row + 1));
    ++fewer.size;
  }
  note_thinning(fewer, static_cast<double>(sample->size) / static_cast<double>(size));
  return std::make_shared<const Sample>(std::move(fewer));
}

Sample side_by_side(const std::vector<SamplePtr>& parts) {
  Sample all{.size = 1};
  for (const SamplePtr& part : parts) {
    all.columns.insert(all.columns.end(), part->columns.begin(), part->columns.end());
    all.size = all.size == 0 || part->size == 0 ? 0 : std::max(all.size, part->size);
    all.owners.push_back(part);
  }
  for (size_t row = 0; row < all.size; ++row) {
    for (const SamplePtr& part : parts) {
      // Two tables in document order would otherwise pair their first rows, then their second ones.
      const size_t own = &part == &*std::ranges::max_element(parts, {}, &Sample::size)
                             ? row
                             : scrambled(&part - parts.data(), row) % part->size;
      all.cells.insert(all.cells.end(), part->row(own), part->row(own + 1));
    }
  }
  return all;
}

}  // namespace xqopt::cost
