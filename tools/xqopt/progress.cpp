#include "tools/xqopt/progress.h"

#include <fmt/core.h>
#include <unistd.h>

#include <chrono>

namespace xqopt::cli {
namespace {

using ProgressClock = std::chrono::steady_clock;

const ProgressClock::time_point program_start = ProgressClock::now();
ProgressClock::time_point next_update = program_start + std::chrono::seconds(1);
bool line_is_shown = false;

}  // namespace

void show_progress(std::string_view text) {
  static const bool on_terminal = isatty(STDERR_FILENO) != 0;
  if (!on_terminal || ProgressClock::now() < next_update) return;
  next_update = ProgressClock::now() + std::chrono::milliseconds(100);
  const std::chrono::duration<double> elapsed = ProgressClock::now() - program_start;
  fmt::print(stderr, "\r{:.0f} s: {}\x1B[K", elapsed.count(), text);
  line_is_shown = true;
}

void clear_progress() {
  if (line_is_shown) fmt::print(stderr, "\r\x1B[K");
  line_is_shown = false;
}

}  // namespace xqopt::cli
