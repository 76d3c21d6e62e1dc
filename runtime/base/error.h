#pragma once

#include <exception>
#include <string>
#include <vector>

#include "runtime/base/source.h"

namespace xqopt {

/// Bad input: a static or dynamic query error, or a fault in a plan, rule file or document.
class Error : public std::exception {
 public:
  /// `code` is a standard one such as "XPTY0004", or empty where the standard has none.
  Error(std::string code, std::string message, SourceRange range = {});

  const char* what() const noexcept override { return message_.c_str(); }
  const std::string& code() const { return code_; }
  const std::string& message() const { return message_; }
  const SourceRange& range() const { return range_; }

  /// Gives the error a place unless it has one: the innermost place is the most useful.
  void locate(const SourceRange& range);
  /// Adds lines that are printed after the source excerpt.
  void add_note(std::string note) { notes_.push_back(std::move(note)); }

  /// "file:line:column: error CODE: message", the line, a caret, and the notes.
  std::string report() const;

 private:
  std::string code_;
  std::string message_;
  SourceRange range_;
  std::vector<std::string> notes_;
};

/// A stated limit was reached (exit status 3). It says nothing of what the query means, so code
/// that recovers from an Error must let this one pass.
class LimitError : public Error {
 public:
  explicit LimitError(std::string message, SourceRange range = {})
      : Error("XPDY0130", std::move(message), std::move(range)) {}
};

/// Does `work`, and gives `range` to an Error from it that has no place yet.
template <class Work>
decltype(auto) located_at(const SourceRange& range, const Work& work) {
  try {
    return work();
  } catch (Error& error) {
    error.locate(range);
    throw;
  }
}

struct Warning {
  std::string message;
  SourceRange range;

  std::string report() const;
};

/// Out of line, so that a check on a hot path stays small.
[[noreturn]] void raise(const char* code, std::string message);

/// "; did you mean 'x'?" for the candidate nearest to `name`, or nothing if none is near.
std::string suggestion(std::string_view name, const std::vector<std::string>& candidates);

}  // namespace xqopt
