#pragma once

#include "algebra/term/plan.h"
#include "xqopt/optimize.h"

namespace xqopt::parts {

/// The plan with the guides that the options name or, if they name none, `declare option pf:guide`.
/// Each is promised for the one document that it describes.
Plan with_chosen_guides(const Plan& plan, const Source& source,
                        const api::OptimizeOptions& options);

}  // namespace xqopt::parts
