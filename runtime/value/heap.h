#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>
#include <utility>
#include <vector>

#include "runtime/value/item.h"

namespace xqopt {

class Forest;

/// The memory of one run: computed strings, big numbers, nested tuples and constructed trees. All
/// of it is freed at once, so the heap must outlast the run's result.
class Heap {
 public:
  /// No limit but that on the memory of the whole run.
  static constexpr size_t kDefaultLimit = SIZE_MAX;

  /// Using more than `limit` bytes is a LimitError. An unused heap allocates nothing.
  explicit Heap(size_t limit = kDefaultLimit);
  Heap(const Heap&) = delete;
  Heap& operator=(const Heap&) = delete;
  ~Heap();

  /// Makes a heap the current one of this thread, until the scope ends. Scopes nest.
  class Scope {
   public:
    explicit Scope(Heap& heap) : outer_(std::exchange(current_, &heap)) {}
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope() { current_ = outer_; }

   private:
    Heap* outer_;
  };

  /// Outside every Scope, this is a heap that lasts as long as the workspace.
  static Heap& current() { return current_ != nullptr ? *current_ : of_workspace(); }

  /// Uninitialized memory, aligned to 8 bytes.
  void* allocate(size_t bytes) {
    bytes = (bytes + 7) & ~size_t{7};
    if (bytes > static_cast<size_t>(end_ - next_)) return allocate_in_new_block(bytes);
    return std::exchange(next_, next_ + bytes);
  }
  /// An uninitialized array of a type that needs no destructor.
  template <typename T>
  T* allocate_array(size_t count) {
    return static_cast<T*>(allocate(count * sizeof(T)));
  }
  std::string_view copy(std::string_view text);
  Items copy(Items items);
  /// Keeps `object` alive as long as the heap.
  void keep(std::shared_ptr<const void> object) { kept_.push_back(std::move(object)); }

  /// Counts memory that is held elsewhere against the limit.
  void charge(size_t bytes);
  /// Throws the LimitError that charging `bytes` would: for a buffer that is still growing.
  void check_room(size_t bytes) const;
  size_t used() const { return used_; }

  /// Whether the run asked which of two trees comes first, one or both of them constructed. XQuery
  /// leaves that open, so plans that are equivalent may then give different results.
  bool consulted_tree_order() const { return consulted_tree_order_; }
  void note_tree_order() { consulted_tree_order_ = true; }

  /// The stores of the constructed trees; TreeBuilder creates it.
  std::shared_ptr<Forest>& forest() { return forest_; }

 private:
  static Heap& of_workspace();
  void* allocate_in_new_block(size_t bytes);

  static inline thread_local constinit Heap* current_ = nullptr;

  char* next_ = nullptr;
  char* end_ = nullptr;
  size_t used_ = 0;
  size_t limit_;
  bool consulted_tree_order_ = false;
  std::vector<std::unique_ptr<char[]>> blocks_;
  std::vector<std::shared_ptr<const void>> kept_;
  std::shared_ptr<Forest> forest_;
};

/// An item with a copy of `text` in the current heap.
inline Item new_string(std::string_view text, Type type = Type::String) {
  return Item::string(Heap::current().copy(text), type);
}

}  // namespace xqopt
