#pragma once

#include "tools/xqopt/command.h"

// What the commands that search for differences share.

namespace xqopt::cli {

inline Option seed_option() { return {"--seed", "N", "Generate other inputs (default 1)"}; }
inline uint64_t chosen_seed(const Arguments& arguments) {
  return arguments.number("--seed").value_or(1);
}

inline Option jobs_option() { return {"-j,--jobs", "N", "Worker processes (default: one a core)"}; }
/// 0 stands for one a core.
inline size_t chosen_jobs(const Arguments& arguments) {
  return arguments.positive_number("--jobs", 0);
}

}  // namespace xqopt::cli
