#pragma once

#include <sys/types.h>

#include <optional>
#include <string>
#include <vector>

namespace xqopt::proof {

/// An SMT solver that runs beside us and reads SMT-LIB. It starts at the first question.
class Solver {
 public:
  explicit Solver(std::vector<std::string> command) : command_(std::move(command)) {}
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;
  ~Solver() { stop(); }

  /// Makes it forget all that it has learned, so that an answer does not depend on earlier rules.
  /// `preamble` then holds in each question.
  void begin(std::string preamble);
  /// What it prints for `script`. Nothing if it is missing, dies, or takes over `seconds`.
  std::optional<std::string> ask(const std::string& script, double seconds);
  /// Whether it could not be started.
  bool is_missing() const { return is_missing_; }
  const std::string& name() const { return command_.front(); }

 private:
  bool start();
  void stop();

  std::vector<std::string> command_;
  std::string preamble_;
  bool has_preamble_ = false;
  pid_t process_ = -1;
  int channel_ = -1;
  bool is_missing_ = false;
};

}  // namespace xqopt::proof
