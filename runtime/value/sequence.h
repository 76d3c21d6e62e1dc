#pragma once

#include <cstdlib>
#include <cstring>
#include <initializer_list>

#include "runtime/value/item.h"

namespace xqopt {

/// A sequence of more items is a LimitError.
inline constexpr size_t kLongestSequence = size_t{1} << 27;

/// A vector of items that holds one without allocating. It converts to Items.
class Sequence {
 public:
  Sequence() {}
  explicit Sequence(Items items) { append(items); }
  Sequence(std::initializer_list<Item> items) { append({items.begin(), items.size()}); }
  Sequence(const Sequence& other) { append(other); }
  Sequence(Sequence&& other) noexcept { take(other); }
  Sequence& operator=(const Sequence& other) {
    if (this != &other) assign(other);
    return *this;
  }
  Sequence& operator=(Sequence&& other) noexcept {
    if (this != &other) {
      release();
      take(other);
    }
    return *this;
  }
  ~Sequence() { release(); }

  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  Item* data() { return data_; }
  const Item* data() const { return data_; }
  Item* begin() { return data_; }
  Item* end() { return data_ + size_; }
  const Item* begin() const { return data_; }
  const Item* end() const { return data_ + size_; }
  Item& operator[](size_t index) { return data_[index]; }
  const Item& operator[](size_t index) const { return data_[index]; }
  const Item& front() const { return data_[0]; }
  const Item& back() const { return data_[size_ - 1]; }
  /// The items from `start` on.
  Items from(size_t start) const { return {data_ + start, size_ - start}; }

  void clear() { size_ = 0; }
  /// Keeps the first `size` items, which must exist.
  void truncate(size_t size) { size_ = static_cast<uint32_t>(size); }
  void pop_back() { --size_; }
  void reserve(size_t capacity) {
    if (capacity > capacity_) grow(capacity);
  }
  void push_back(Item item) {
    if (size_ == capacity_) grow(size_t{size_} + 1);
    data_[size_++] = item;
  }
  /// `items` must not lie in this sequence.
  void append(Items items) {
    if (items.size() == 1) return push_back(items[0]);
    if (items.empty()) return;
    reserve(size_ + items.size());
    std::memcpy(data_ + size_, items.data(), items.size_bytes());
    size_ += static_cast<uint32_t>(items.size());
  }
  void assign(Items items) {
    clear();
    append(items);
  }

 private:
  void grow(size_t capacity);
  void release() {
    if (capacity_ > 1) std::free(data_);
  }
  void take(Sequence& other) {
    size_ = other.size_;
    capacity_ = other.capacity_;
    data_ = capacity_ > 1 ? other.data_ : &first_;
    if (capacity_ == 1 && size_ == 1) first_ = other.first_;
    other.data_ = &other.first_;
    other.size_ = 0;
    other.capacity_ = 1;
  }

  Item* data_ = &first_;
  uint32_t size_ = 0;
  uint32_t capacity_ = 1;
  Item first_;
};

}  // namespace xqopt
