#pragma once

#include <cstdint>
#include <functional>

namespace xqopt {

/// Runs `work` on a 2 GB stack, of which only the used pages cost memory, and passes on what it
/// throws. Every stated nesting and recursion limit fits into that stack. The work stays on the
/// calling thread, and calls nest.
void run_on_large_stack(const std::function<void()>& work);

/// The lowest address that this thread's stack may reach. It is found at the first check.
[[gnu::tls_model("initial-exec")]] inline constinit thread_local uintptr_t stack_limit =
    UINTPTR_MAX;
[[gnu::cold]] void on_stack_limit();

/// Throws a LimitError when the stack is nearly used up. Call it in each recursion whose depth the
/// input decides.
inline void check_stack() {
  if (reinterpret_cast<uintptr_t>(__builtin_frame_address(0)) < stack_limit) on_stack_limit();
}

}  // namespace xqopt
