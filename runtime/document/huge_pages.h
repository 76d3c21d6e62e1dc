#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <cstdint>

namespace xqopt {

/// Asks for 2 MB pages behind a large allocation, which saves most page faults of filling it.
inline void prefer_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr size_t kWorthwhile = 4 << 20;
  const size_t into_page = reinterpret_cast<uintptr_t>(memory) % 4096;
  if (bytes >= kWorthwhile) {
    ::madvise(static_cast<char*>(memory) - into_page, bytes + into_page, MADV_HUGEPAGE);
  }
#endif
}

}  // namespace xqopt
