#pragma once

#include <cstdint>
#include <functional>

namespace xqopt {

/// Runs `work` on a 1 GB stack, of which only the used pages cost memory, and passes on what it
/// throws. Every stated nesting and recursion limit fits into that stack.
void run_on_large_stack(const std::function<void()>& work);

/// Throws a LimitError when the stack is nearly used up. Call it in each recursion whose depth the
/// input decides.
void check_stack();

}  // namespace xqopt
