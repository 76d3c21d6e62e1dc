#pragma once

#include <optional>

#include "algebra/cost/statistics.h"
#include "algebra/eval/profile.h"
#include "rules/engine/checking/outcome.h"
#include "tools/api/parts/input.h"

// Running plans to measure them.

namespace xqopt::parts {

/// "1.25 ms" or "60 s"
std::string duration_text(double milliseconds);

struct Measurement {
  Plan plan;
  check::Outcome outcome;
  /// Of a run without the profile's clocks; for a run that was stopped, how long it got.
  double milliseconds = 0;
  Profile profile;

  /// The tuples and items that all operators together produced.
  uint64_t intermediate_rows() const;
  /// "1.25 ms", "> 60 s" or "error FOAR0001".
  std::string time_text() const;
  std::string rows_text() const;
  /// Throws the error that ended the run, if one did.
  void raise_error() const;
};

/// The documents and variables of a caller, loaded once for any number of runs.
class Testbed {
 public:
  Testbed(const Source& source, const api::Context& given, double seconds,
          std::shared_ptr<DocumentCache> loaded = nullptr);

  DynamicContext& context() { return context_; }
  cost::Statistics& statistics() { return statistics_; }
  /// A dynamic error, or passing the time limit, is part of the outcome. `seconds` lowers that
  /// limit.
  Measurement measure(const Plan& plan, std::optional<double> seconds = {});
  /// One run within the time limit, for its result alone.
  check::Outcome run(const Plan& plan);

 private:
  Heap heap_;
  Heap::Scope scope_{heap_};
  DynamicContext context_;
  cost::Statistics statistics_{context_};
  double seconds_;
  bool is_warm_ = false;
};

}  // namespace xqopt::parts
