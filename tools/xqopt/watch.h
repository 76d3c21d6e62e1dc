#pragma once

#include <set>

#include "tools/xqopt/input.h"

namespace xqopt::cli {

/// --watch
Options watch_options();

/// The files that a run has read.
struct FilesRead {
  std::set<std::string> paths;

  void add(const Input& input);
};

/// Runs `work` once. With --watch, runs it again whenever a file that it read is saved, until the
/// program is interrupted; an error is then reported, and leaves the last output as it is.
Status run_watched(const Arguments& arguments, Status (*work)(const Arguments&, FilesRead&));

}  // namespace xqopt::cli
