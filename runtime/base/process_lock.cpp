#include "runtime/base/process_lock.h"

#include <pthread.h>

#include <array>
#include <mutex>

namespace xqopt {
namespace {

constexpr size_t kSharedThings = static_cast<size_t>(Shared::PartSlots) + 1;

constinit std::array<std::mutex, kSharedThings> process_mutexes;
/// A std::recursive_mutex would not let a forked child unlock it, since its thread has a new id.
thread_local constinit std::array<int, kSharedThings> lock_depths = {};

void take_lock(size_t number) {
  if (lock_depths[number]++ == 0) process_mutexes[number].lock();
}

void release_lock(size_t number) {
  if (--lock_depths[number] == 0) process_mutexes[number].unlock();
}

void take_all_locks() {
  for (size_t number = 0; number < kSharedThings; ++number) take_lock(number);
}

void release_all_locks() {
  for (size_t number = 0; number < kSharedThings; ++number) release_lock(number);
}

}  // namespace

ProcessLock::ProcessLock(Shared shared) : shared_(shared) {
  [[maybe_unused]] static const int around_forks =
      pthread_atfork(take_all_locks, release_all_locks, release_all_locks);
  take_lock(static_cast<size_t>(shared));
}

ProcessLock::~ProcessLock() { release_lock(static_cast<size_t>(shared_)); }

}  // namespace xqopt
