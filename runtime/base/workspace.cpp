#include "runtime/base/workspace.h"

#include <stdexcept>

#include "runtime/base/process_lock.h"

namespace xqopt {

Workspace::~Workspace() {
  const Scope scope(*this);
  while (!made_.empty()) {
    const auto [slot, type] = made_.back();
    made_.pop_back();
    type.destroy(std::exchange(parts_[slot], nullptr));
  }
}

void* Workspace::find_or_make(std::atomic<size_t>& slot, PartType type) {
  if (current_ == nullptr) {
    // A program with one thread needs no scope.
    static auto* const of_process = new Workspace;
    current_ = of_process;
  }
  static size_t last_slot = 0;
  if (slot == 0) {
    const ProcessLock lock(Shared::PartSlots);
    if (slot == 0) slot = ++last_slot;
  }
  if (slot >= kSlots) throw std::logic_error("Workspace::kSlots is too small");
  Workspace& own = *current_;
  if (own.parts_[slot] == nullptr) {
    own.parts_[slot] = type.make();
    own.made_.insert(type.goes_last ? own.made_.begin() : own.made_.end(), {slot, type});
  }
  return own.parts_[slot];
}

}  // namespace xqopt
