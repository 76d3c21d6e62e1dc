#pragma once

#include "tools/xqopt/input.h"

namespace xqopt::cli {

/// The plan with the guides that --guide names or, without that option, `declare option pf:guide`.
/// Each is promised for the one document that it describes.
Plan with_chosen_guides(const Plan& plan, const Source& source, const Arguments& arguments);

}  // namespace xqopt::cli
