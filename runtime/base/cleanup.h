#pragma once

#include <sys/types.h>

#include <functional>

namespace xqopt {

/// Something to undo, such as a temporary file, if the process ends with no chance to run
/// destructors. The action runs inside a signal handler, so it may only make system calls.
class Cleanup {
 public:
  explicit Cleanup(std::function<void()> action);
  Cleanup(const Cleanup&) = delete;
  Cleanup& operator=(const Cleanup&) = delete;
  /// Withdraws the action without running it.
  ~Cleanup();

  /// Runs the actions of this process, the newest first.
  static void run_all();
  /// Has each signal that ends the process call run_all() first, unless it is being ignored. That
  /// is for a program to ask, not for a library.
  static void run_on_signals();

 private:
  std::function<void()> action_;
  pid_t owner_;  // A forked worker must leave its parent's files alone.
};

/// Removes a folder of plain files, with system calls alone.
void remove_flat_folder(const char* path);

}  // namespace xqopt
