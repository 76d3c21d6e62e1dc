#include "runtime/base/interrupt.h"

#include <unistd.h>

#include <ctime>
#include <utility>

namespace xqopt {
namespace {

thread_local constinit InterruptScope* current_interrupt = nullptr;

/// Changes every eight milliseconds.
int64_t coarse_tick() {
  timespec now{};
  ::clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
  return (now.tv_sec * 1000 + now.tv_nsec / 1'000'000) / 8;
}

}  // namespace

InterruptScope::InterruptScope(const std::function<void()>& check)
    : check_(check), outer_(current_interrupt) {
  if (!check) return;
  process_ = ::getpid();
  last_tick_ = coarse_tick();
  current_interrupt = this;
}

InterruptScope::~InterruptScope() { current_interrupt = outer_; }

void poll_interrupt() {
  InterruptScope* const scope = current_interrupt;
  if (scope == nullptr) return;
  const int64_t tick = coarse_tick();
  if (std::exchange(scope->last_tick_, tick) != tick && ::getpid() == scope->process_) {
    scope->check_();
  }
}

}  // namespace xqopt
