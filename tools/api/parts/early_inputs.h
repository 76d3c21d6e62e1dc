#pragma once

#include <filesystem>
#include <optional>

#include "algebra/cost/statistics.h"
#include "algebra/term/plan.h"
#include "runtime/function/context.h"
#include "runtime/value/heap.h"
#include "xqopt/options.h"

namespace xqopt::parts {

/// The documents and variables for which a plan is optimized. They are loaded if a rule asks for an
/// estimate, and a run then need not load them again.
class EarlyInputs {
 public:
  EarlyInputs(Plan plan, SourcePtr source, api::Context given);

  cost::Statistics& statistics() { return statistics_; }
  /// The time that loading the context document took, if it has been loaded.
  double load_milliseconds() const { return load_milliseconds_; }
  /// What was loaded, for a run with these inputs. Null if a file may have changed since.
  std::shared_ptr<DocumentCache> documents_for(const api::Context& run) const;

 private:
  using Stamp = std::pair<std::filesystem::file_time_type, uintmax_t>;

  DynamicContext* load();
  std::optional<std::vector<Stamp>> stamps() const;

  Plan plan_;
  SourcePtr source_;
  api::Context given_;
  Heap heap_;
  std::optional<DynamicContext> context_;
  std::optional<std::vector<Stamp>> stamps_;
  double load_milliseconds_ = 0;
  cost::Statistics statistics_{[this] { return load(); }};
};

}  // namespace xqopt::parts
