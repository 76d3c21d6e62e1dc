#pragma once

#include "tools/xqopt/command.h"

namespace xqopt::cli {

/// --watch
Options watch_options();

/// Runs `work` once. With --watch, runs it again whenever a file that it read is saved, until the
/// program is interrupted; an error is then reported, and leaves the last output as it is.
Status run_watched(const api::Workbench& workbench, const Arguments& arguments, Work* work);

}  // namespace xqopt::cli
