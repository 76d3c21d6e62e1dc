#pragma once

#include <string_view>

namespace xqopt::cli {

/// Shows one line of progress on standard error, if that is a terminal and the program has been
/// running for a second. The line is replaced by the next, at most ten times a second.
void show_progress(std::string_view text);

/// Removes the line, so that other output starts on a clean one.
void clear_progress();

}  // namespace xqopt::cli
