#pragma once

#include <chrono>

#include "runtime/base/error.h"
#include "xqopt/options.h"

// Telling the caller of the library what happens on the way.

namespace xqopt::parts {

/// While it lives, what this thread reports goes to `own`.
class Listening {
 public:
  explicit Listening(const api::Listener& own);
  Listening(const Listening&) = delete;
  Listening& operator=(const Listening&) = delete;
  ~Listening();

 private:
  const api::Listener* outer_;
};

void warn(const Warning& warning);
void show_trace(std::string_view line);
void show_progress(std::string_view state);

class Stopwatch {
 public:
  /// Reports the time since the last lap, and `milliseconds` that belong to it but fell elsewhere.
  void lap(std::string_view work, double milliseconds = 0);

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

std::optional<api::Place> place_of(const SourceRange& range);

}  // namespace xqopt::parts
