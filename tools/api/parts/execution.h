#pragma once

#include "tools/api/parts/input.h"
#include "xqopt/run.h"

namespace xqopt::parts {

/// One run of a plan, in this process or on an engine.
struct Run {
  const Plan& plan;
  const Plan& original;  ///< It still declares the variables that rules have found unused.
  const Source& source;
  const api::Context& context;
  const api::Execution& execution;

  /// If set, it is asked before any result is given out, and false withholds that. It gets the
  /// loaded inputs, and an engine's result if there is one.
  std::function<bool(DynamicContext&, const std::string* from_engine)> approve;
  const EarlyInputs* early = nullptr;  ///< What was loaded to optimize the plan.
};

api::Result execute(const Run& run);

}  // namespace xqopt::parts
