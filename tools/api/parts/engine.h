#pragma once

#include "algebra/term/plan.h"
#include "xqopt/run.h"

// Plans that run outside this process.

namespace xqopt::parts {

struct Engine {
  std::string_view name;  ///< What its address holds before any colon.
  /// Gives the serialized result. It needs a current Heap.
  std::string (*run)(const Plan&, const Source&, const api::Context&, const api::Execution&);
  std::string_view algebra;  ///< The one that it runs.
};

/// Throws an Error for an unknown engine.
const Engine& find_engine(const std::string& address);

std::string sql_script(const Plan& plan, const Source& source, const api::EmitOptions& options);
std::string q_script(const Plan& plan, const Source& source, const api::Context& context);

}  // namespace xqopt::parts
