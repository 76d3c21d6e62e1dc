#pragma once

#include <cstdint>
#include <string_view>
#include <unordered_map>

#include "algebra/term/term.h"

namespace xqopt {

/// What one term did, summed over all its occurrences.
struct OperatorProfile {
  uint64_t calls = 0;
  /// Tuples or items produced. Where only existence or truth was asked, a yes counts as one.
  uint64_t rows = 0;
  /// With its operands, without the operators that consume its tuples.
  uint64_t nanoseconds = 0;
  /// How a join, grouping or lookup found its rows: "hash", "sorted" or "loop". Else empty.
  std::string_view method;

  /// Sets the method. If any call had to loop, it stays "loop".
  void note_method(std::string_view used) {
    if (method != "loop") method = used;
  }
  /// The clock runs while there were more starts than stops, so recursion is timed once.
  void start_clock();
  void stop_clock();

 private:
  uint32_t running_ = 0;
  uint64_t started_ = 0;
};

/// Variables, literals, most declarations and an operator that ran fused into its parent have no
/// entry.
using Profile = std::unordered_map<Term, OperatorProfile>;

}  // namespace xqopt
