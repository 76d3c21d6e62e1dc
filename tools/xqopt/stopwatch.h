#pragma once

#include <fmt/core.h>

#include <chrono>

#include "tools/xqopt/command.h"

namespace xqopt::cli {

/// What `--time` prints.
class Stopwatch {
 public:
  explicit Stopwatch(bool is_on) : is_on_(is_on) {}

  /// Reports the time since the last lap.
  void lap(std::string_view work) {
    const std::chrono::duration<double, std::milli> taken = Clock::now() - start_;
    if (is_on_) report(fmt::format("{}: {:.3f} ms\n", work, taken.count()));
    start_ = Clock::now();
  }

 private:
  using Clock = std::chrono::steady_clock;

  bool is_on_;
  Clock::time_point start_ = Clock::now();
};

}  // namespace xqopt::cli
