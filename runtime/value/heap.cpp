#include "runtime/value/heap.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/base/error.h"
#include "runtime/base/interrupt.h"
#include "runtime/base/memory_limit.h"
#include "runtime/base/workspace.h"

namespace xqopt {
namespace {

constexpr size_t kFirstHeapBlock = 4 << 10;
constexpr size_t kLargestHeapBlock = 1 << 20;
/// An item keeps its length in 32 bits.
constexpr size_t kLongestString = size_t{1} << 31;

}  // namespace

Heap::Heap(size_t limit) : limit_(std::min(limit, memory_limit())) {}
Heap::~Heap() = default;

Heap& Heap::of_workspace() { return Workspace::part<Heap>(); }

void Heap::check_room(size_t bytes) const {
  if (bytes > limit_ - used_) {
    if (limit_ == memory_limit()) throw LimitError(memory_refusal(limit_));
    throw LimitError(fmt::format(
        "the query needs more than {} MB for its strings and constructed nodes", limit_ >> 20));
  }
}

void Heap::charge(size_t bytes) {
  check_room(bytes);
  used_ += bytes;
}

void* Heap::allocate_in_new_block(size_t bytes) {
  const size_t usual = std::clamp(used_, kFirstHeapBlock, kLargestHeapBlock) & ~size_t{7};
  // A large request gets a block of its own, so that the rest of the current one is not lost.
  const bool own_block = bytes > usual / 4;
  const size_t size = own_block ? bytes : usual;
  charge(size);
  poll_interrupt();
  char* block = blocks_.emplace_back(new char[size]).get();
  if (!own_block) {
    next_ = block + bytes;
    end_ = block + size;
  }
  return block;
}

std::string_view Heap::copy(std::string_view text) {
  if (text.empty()) return "";
  if (text.size() > kLongestString) throw LimitError("a string is longer than 2 GB");
  char* target = allocate_array<char>(text.size());
  std::ranges::copy(text, target);
  return {target, text.size()};
}

Items Heap::copy(Items items) {
  Item* target = allocate_array<Item>(items.size());
  std::ranges::copy(items, target);
  return {target, items.size()};
}

}  // namespace xqopt
