#pragma once

#include <cstddef>
#include <string>

namespace xqopt {

/// The physical memory, or the least limit of the process's control group and those above it, if
/// that is less. `root` stands in front of /proc and /sys.
size_t machine_memory(const std::string& root = "");

/// What enforce_memory_limit() was given, or else three quarters of machine_memory().
size_t memory_limit();

/// The bytes that the process holds in memory now. A signal handler may call it.
size_t resident_memory();

/// "the run needs more than 500 MB of memory (--max-memory)"
std::string memory_refusal(size_t limit);

/// From now on, the program ends with status 3 as soon as it, or a worker that it forks, holds more
/// than `bytes`. Pending Cleanups run first.
///
/// A timer looks at the resident size every few milliseconds of CPU time. Unlike a limit on the
/// address space, that does not count stacks and buffers that are reserved and never touched; and
/// unlike counting in operator new, it sees what C libraries allocate.
void enforce_memory_limit(size_t bytes);

}  // namespace xqopt
