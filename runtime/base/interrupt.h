#pragma once

#include <sys/types.h>

#include <cstdint>
#include <functional>

namespace xqopt {

/// Lets the caller of long work end it. While the scope lives, work on its thread calls `check`
/// every few milliseconds, and `check` ends the work by throwing.
class InterruptScope {
 public:
  /// An empty `check` is never called.
  explicit InterruptScope(const std::function<void()>& check);
  InterruptScope(const InterruptScope&) = delete;
  InterruptScope& operator=(const InterruptScope&) = delete;
  ~InterruptScope();

 private:
  friend void poll_interrupt();

  const std::function<void()>& check_;
  InterruptScope* outer_;
  pid_t process_ = 0;  // A forked worker is ended by its parent instead.
  int64_t last_tick_ = 0;
};

/// Call it in each loop that may take long. It costs a few nanoseconds.
void poll_interrupt();

}  // namespace xqopt
