#pragma once

#include "tools/xqopt/command.h"

// What holds for every command: no lost file, no password in a message, and a limit on memory.

namespace xqopt::cli {

/// --max-memory
Option memory_option();

/// Throws an Error for a database's address where a file belongs, without quoting it.
void refuse_misplaced_addresses(const std::vector<std::string>& arguments);

/// Tells the FileGuard of the inputs that the arguments name, whether or not they get read.
void note_named_inputs(const Arguments& arguments);

/// Runs the command under its memory limit and a FileGuard, which knows beforehand of all files
/// that the arguments name.
Status run_safely(const Command& command, const Arguments& arguments);

}  // namespace xqopt::cli
