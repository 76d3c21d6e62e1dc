#include "tools/api/parts/listening.h"

#include <utility>

namespace xqopt::parts {
namespace {

thread_local constinit const api::Listener* listener = nullptr;

}  // namespace

Listening::Listening(const api::Listener& own) : outer_(std::exchange(listener, &own)) {}
Listening::~Listening() { listener = outer_; }

void warn(const Warning& warning) {
  if (listener->warning) {
    listener->warning({warning.message, place_of(warning.range), warning.report()});
  }
}

void show_trace(std::string_view line) {
  if (listener->trace) listener->trace(line);
}

void show_progress(std::string_view state) {
  if (listener->progress) listener->progress(state);
}

void Stopwatch::lap(std::string_view work, double milliseconds) {
  const std::chrono::duration<double, std::milli> taken = std::chrono::steady_clock::now() - start_;
  if (listener->timing) listener->timing(work, taken.count() + milliseconds);
  start_ = std::chrono::steady_clock::now();
}

std::optional<api::Place> place_of(const SourceRange& range) {
  if (!range) return std::nullopt;
  return api::Place{range.source->name, range.line(), range.column()};
}

}  // namespace xqopt::parts
