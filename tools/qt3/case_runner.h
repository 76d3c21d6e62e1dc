#pragma once

#include <map>
#include <string>
#include <vector>

#include "runtime/function/context.h"
#include "tools/qt3/catalog.h"
#include "tools/qt3/configurations.h"

namespace xqopt::qt3 {

enum class Verdict : uint8_t {
  NotRun,  ///< Counts as a failure.
  Failed,
  Passed,
  SkippedError,  ///< Core rightly raises a dynamic error, which the rewritten plan does not reach.
};

/// Receives the progress of one case. The first configuration is always Core.
class Recorder {
 public:
  virtual ~Recorder() = default;
  virtual void start(size_t configuration) = 0;
  virtual void finish(Verdict verdict, std::string_view detail) = 0;
};

/// Runs cases one after another, and keeps their documents loaded.
class CaseRunner {
 public:
  explicit CaseRunner(const std::vector<Configuration>& configurations)
      : configurations_(configurations) {}

  /// Runs the case on Core and, if it passes there, in the configurations from `first_other` on.
  void run(const TestCase& test, size_t first_other, Recorder& recorder);

 private:
  class Attempt;

  const std::vector<Configuration>& configurations_;
  std::map<std::pair<std::string, std::string>, DocumentPtr> documents_;  // By file and URI.
};

}  // namespace xqopt::qt3
