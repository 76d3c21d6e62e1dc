#include "algebra/eval/frame.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/base/interrupt.h"
#include "runtime/function/context.h"

namespace xqopt::eval {

Run::Run(DynamicContext& dynamic_context, const EvaluationOptions& options, const SourceMap& places)
    : context(dynamic_context), eager(options.eager), options_(options), places_(places) {
  construction.base_uri = context.base_uri;
}

void Run::locate(Error& error, const Term& term) const {
  if (!error.range()) error.locate(places_.find(term));
}

void Run::checkpoint(uint64_t steps) {
  constexpr uint64_t kProgressInterval = 1 << 18;
  const bool first = granted_ == 0;
  steps_ += granted_ - allowance_;
  granted_ = allowance_ = 0;
  if (steps > options_.step_budget - steps_) {
    throw LimitError(fmt::format("the run takes more than {} steps", options_.step_budget));
  }
  steps_ += steps;
  granted_ = allowance_ = std::min(kProgressInterval, options_.step_budget - steps_);
  poll_interrupt();
  if (options_.progress && !first) options_.progress(steps_);
}

}  // namespace xqopt::eval
