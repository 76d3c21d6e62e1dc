#pragma once

#include "rules/engine/rewriting/optimizer.h"
#include "tools/xqopt/input.h"

// Running the optimizer as the command line asks, with the reports that it asks for.

namespace xqopt::cli {

/// --stop-after, the budgets, --trace, --why-not, --time, --stats
Options rewrite_options();

struct Rewritten {
  Optimization optimization;
  std::vector<Firing> firings;  ///< Only if they were asked for.

  const Plan& plan() const { return optimization.plan(); }
  /// The translated plan, and then one stage for each firing.
  std::vector<Stage> steps() const;
};

Rewritten rewrite(const Input& input, const Arguments& arguments, bool keep_firings = false);

}  // namespace xqopt::cli
