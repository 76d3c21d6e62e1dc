#include "runtime/value/sequence.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/base/error.h"
#include "runtime/base/interrupt.h"

namespace xqopt {

void Sequence::grow(size_t capacity) {
  if (capacity > kLongestSequence) {
    throw LimitError(fmt::format("a sequence has more than {} items", kLongestSequence));
  }
  capacity = std::min(std::max({capacity, size_t{capacity_} * 2, size_t{8}}), kLongestSequence);
  if (capacity > 1024) poll_interrupt();  // Its check may hold a run to a limit on memory.
  const bool allocated = capacity_ > 1;
  void* memory = std::realloc(allocated ? data_ : nullptr, capacity * sizeof(Item));
  if (memory == nullptr) throw LimitError("there is not enough memory for a sequence");
  data_ = static_cast<Item*>(memory);
  if (!allocated && size_ == 1) data_[0] = first_;
  capacity_ = static_cast<uint32_t>(capacity);
}

}  // namespace xqopt
