#include "algebra/eval/aggregate.h"

#include <fmt/core.h>

#include "runtime/function/library.h"

namespace xqopt::eval {

Aggregate::Aggregate(const Term& function, const Expr* of)
    : member(of), counts(function.text() == "count") {
  if (counts || function.text() == "list") return;
  builtin = find_builtin(function.text(), 1);
  if (builtin == nullptr) raise("XPST0017", fmt::format("unknown aggregate {}", function.text()));
}

void Accumulator::add(Frame& frame) {
  if (aggregate_.counts) return add_count(aggregate_.member->count(frame));
  aggregate_.member->append(frame, members_);
}

Items Accumulator::finish(Frame& frame) {
  result_.clear();
  if (aggregate_.counts) {
    result_.push_back(Item::integer(static_cast<int64_t>(std::exchange(count_, 0))));
  } else if (aggregate_.builtin != nullptr) {
    aggregate_.builtin->call({&members_, 1}, frame.run.context, result_);
  } else {
    std::swap(members_, result_);
  }
  members_.clear();
  return result_;
}

}  // namespace xqopt::eval
