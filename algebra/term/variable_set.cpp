#include "algebra/term/variable_set.h"

#include <algorithm>
#include <bit>

namespace xqopt {

VariableSet::VariableSet(const std::vector<Term>& variables) {
  for (const Term& variable : variables) *this = *this | of(variable);
}

VariableSet VariableSet::of(const Term& variable) {
  VariableSet set;
  set.root_ = new Node{.first = variable.id(), .variable = variable};
  return set;
}

void VariableSet::destroy(Node* node) { delete node; }

/// The set of two whose ranges of ids lie apart.
VariableSet VariableSet::branch(VariableSet low, VariableSet high) {
  if (low.root_->first > high.root_->first) std::swap(low, high);
  const uint64_t width = std::bit_floor(low.root_->first ^ high.root_->first) * 2;
  VariableSet set;
  set.root_ = new Node{.size = low.root_->size + high.root_->size,
                       .first = low.root_->first & ~(width - 1),
                       .width = width,
                       .low = std::move(low),
                       .high = std::move(high)};
  return set;
}

VariableSet VariableSet::with_halves(VariableSet low, VariableSet high) const {
  if (low.root_ == root_->low.root_ && high.root_ == root_->high.root_) return *this;
  if (low.empty() || high.empty()) return low.empty() ? high : low;
  return branch(std::move(low), std::move(high));
}

const Term& VariableSet::Iterator::operator*() const {
  const Node* node = root_;
  for (size_t position = position_; node->size > 1;) {
    const size_t in_low = node->low.size();
    node = (position < in_low ? node->low : node->high).root_.get();
    if (position >= in_low) position -= in_low;
  }
  return node->variable;
}

std::vector<Term> VariableSet::by_name() const {
  std::vector<Term> variables(begin(), end());
  std::ranges::sort(variables, {}, &Term::text);
  return variables;
}

int VariableSet::position_of(const Term& variable) const {
  const uint64_t id = variable.id();
  size_t before = 0;
  for (const Node* node = root_.get(); node != nullptr && node->covers(id);
       node = node->half_for(id).root_.get()) {
    if (node->size == 1) return static_cast<int>(before);
    if (node->is_high(id)) before += node->low.size();
  }
  return -1;
}

size_t VariableSet::count_common(const VariableSet& other) const {
  if (empty() || other.empty()) return 0;
  const Node& wide = root_->width >= other.root_->width ? *root_ : *other.root_;
  const VariableSet& narrow = &wide == root_.get() ? other : *this;
  const Node& inner = *narrow.root_;
  if (!wide.covers(inner.first)) return 0;
  if (&wide == &inner || wide.size == 1) return wide.size;
  if (wide.width > inner.width) return wide.half_for(inner.first).count_common(narrow);
  return wide.low.count_common(inner.low) + wide.high.count_common(inner.high);
}

bool VariableSet::includes(const VariableSet& other) const {
  return size() >= other.size() && count_common(other) == other.size();
}

bool VariableSet::operator==(const VariableSet& other) const {
  return size() == other.size() && includes(other);
}

VariableSet VariableSet::operator|(const VariableSet& other) const {
  if (other.empty() || root_ == other.root_) return *this;
  if (empty()) return other;
  const Node& a = *root_;
  const Node& b = *other.root_;
  if (a.width < b.width || (a.width == b.width && a.size < b.size)) return other | *this;
  if (!a.covers(b.first)) return branch(*this, other);
  if (a.size == 1) return *this;
  if (a.width == b.width) return with_halves(a.low | b.low, a.high | b.high);
  return a.is_high(b.first) ? with_halves(a.low, a.high | other)
                            : with_halves(a.low | other, a.high);
}

VariableSet VariableSet::operator&(const VariableSet& other) const {
  if (empty() || root_ == other.root_) return *this;
  if (other.empty()) return other;
  const Node& a = *root_;
  const Node& b = *other.root_;
  if (a.width < b.width) return other & *this;
  if (!a.covers(b.first)) return {};
  if (a.size == 1) return *this;
  if (a.width == b.width) return with_halves(a.low & b.low, a.high & b.high);
  return a.half_for(b.first) & other;
}

VariableSet VariableSet::operator-(const VariableSet& other) const {
  if (empty() || other.empty()) return *this;
  const Node& a = *root_;
  const Node& b = *other.root_;
  if (!a.covers(b.first) && !b.covers(a.first)) return *this;
  if (a.width < b.width) return *this - b.half_for(a.first);
  if (&a == &b || a.size == 1) return {};
  if (a.width == b.width) return with_halves(a.low - b.low, a.high - b.high);
  return a.is_high(b.first) ? with_halves(a.low, a.high - other)
                            : with_halves(a.low - other, a.high);
}

}  // namespace xqopt
