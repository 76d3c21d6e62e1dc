#pragma once

#include <boost/smart_ptr/intrusive_ptr.hpp>
#include <iterator>
#include <vector>

#include "algebra/term/term.h"

namespace xqopt {

/// An immutable set of variables. It is a Patricia tree on their ids, so a set shares most of its
/// storage with those it was made from, and a chain of operators that each add a column takes
/// nearly linear time.
class VariableSet {
 public:
  class Iterator;

  VariableSet() = default;
  explicit VariableSet(const std::vector<Term>& variables);
  /// Term::free_variables() has this ready for each variable.
  static VariableSet of(const Term& variable);

  /// In no meaningful order; by_name() gives one that is the same in every run.
  Iterator begin() const;
  Iterator end() const;
  size_t size() const;
  bool empty() const { return root_ == nullptr; }
  std::vector<Term> by_name() const;

  /// How many members come before `variable`, or -1 if it is none of them.
  int position_of(const Term& variable) const;
  bool contains(const Term& variable) const { return position_of(variable) >= 0; }
  bool includes(const VariableSet& other) const;
  bool intersects(const VariableSet& other) const { return count_common(other) > 0; }

  VariableSet operator|(const VariableSet& other) const;
  VariableSet operator&(const VariableSet& other) const;
  VariableSet operator-(const VariableSet& other) const;
  bool operator==(const VariableSet& other) const;

 private:
  struct Node;
  friend void intrusive_ptr_add_ref(Node* node);
  friend void intrusive_ptr_release(Node* node);

  static VariableSet branch(VariableSet low, VariableSet high);
  static void destroy(Node* node);
  VariableSet with_halves(VariableSet low, VariableSet high) const;
  size_t count_common(const VariableSet& other) const;

  boost::intrusive_ptr<Node> root_;
};

/// A leaf with one variable, or a branch whose halves both have members.
struct VariableSet::Node {
  uint32_t references = 0;
  uint32_t size = 1;
  uint64_t first = 0;  ///< The members' ids lie in [first, first + width).
  uint64_t width = 1;  ///< A power of two.
  VariableSet low;
  VariableSet high;
  Term variable;

  bool covers(uint64_t id) const { return id - first < width; }
  bool is_high(uint64_t id) const { return (id & width / 2) != 0; }
  const VariableSet& half_for(uint64_t id) const { return is_high(id) ? high : low; }
};

inline void intrusive_ptr_add_ref(VariableSet::Node* node) { ++node->references; }
inline void intrusive_ptr_release(VariableSet::Node* node) {
  if (--node->references == 0) VariableSet::destroy(node);
}

class VariableSet::Iterator {
 public:
  using iterator_category = std::forward_iterator_tag;
  using value_type = Term;
  using difference_type = std::ptrdiff_t;
  using pointer = const Term*;
  using reference = const Term&;

  Iterator() = default;
  Iterator(const Node* root, size_t position) : root_(root), position_(position) {}

  const Term& operator*() const;
  const Term* operator->() const { return &**this; }
  Iterator& operator++() { return *this = {root_, position_ + 1}; }
  Iterator operator++(int) { return {root_, position_++}; }
  bool operator==(const Iterator&) const = default;

 private:
  const Node* root_ = nullptr;
  size_t position_ = 0;
};

inline size_t VariableSet::size() const { return empty() ? 0 : root_->size; }
inline VariableSet::Iterator VariableSet::begin() const { return {root_.get(), 0}; }
inline VariableSet::Iterator VariableSet::end() const { return {root_.get(), size()}; }

}  // namespace xqopt
