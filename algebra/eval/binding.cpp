#include "algebra/eval/binding.h"

#include <algorithm>

namespace xqopt::eval {

SharedItems::SharedItems(Items items, size_t room_before, size_t room_after)
    : first_(room_before), last_(first_), capacity_(room_before + items.size() + room_after) {
  buffer_.reserve(capacity_);
  append(items);
}

bool SharedItems::has_room(Items part, size_t before, size_t after) const {
  const size_t start = part.data() - buffer_.data();
  return (before == 0 || (start == first_ && before <= first_)) &&
         (after == 0 || (start + part.size() == last_ && after <= capacity_ - last_));
}

void SharedItems::prepend(Items items) {
  first_ -= items.size();
  std::ranges::copy(items, buffer_.data() + first_);
}

void SharedItems::append(Items items) {
  std::ranges::copy(items, buffer_.data() + last_);
  last_ += items.size();
}

}  // namespace xqopt::eval
