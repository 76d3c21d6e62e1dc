#include "runtime/base/stack.h"

#include <pthread.h>

#include <exception>

#include "runtime/base/error.h"

namespace xqopt {
namespace {

constexpr size_t kLargeStack = size_t{1} << 30;

uintptr_t lowest_safe_address() {
  pthread_attr_t attributes;
  if (pthread_getattr_np(pthread_self(), &attributes) != 0) return 0;
  void* bottom = nullptr;
  size_t size = 0;
  pthread_attr_getstack(&attributes, &bottom, &size);
  pthread_attr_destroy(&attributes);
  // The reserve is for libraries that recurse without asking, and for unwinding.
  return reinterpret_cast<uintptr_t>(bottom) + size / 8;
}

struct StackJob {
  const std::function<void()>& work;
  std::exception_ptr failure;
};

void* run_stack_job(void* argument) {
  auto& job = *static_cast<StackJob*>(argument);
  try {
    job.work();
  } catch (...) {
    job.failure = std::current_exception();
  }
  return nullptr;
}

}  // namespace

void run_on_large_stack(const std::function<void()>& work) {
  StackJob job{work, nullptr};
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, kLargeStack);
  pthread_t thread;
  if (pthread_create(&thread, &attributes, run_stack_job, &job) == 0) {
    pthread_join(thread, nullptr);
  } else {
    run_stack_job(&job);  // Address space is scarce; check_stack() guards the ordinary stack too.
  }
  pthread_attr_destroy(&attributes);
  if (job.failure) std::rethrow_exception(job.failure);
}

void on_stack_limit() {
  if (stack_limit == UINTPTR_MAX) stack_limit = lowest_safe_address();
  if (reinterpret_cast<uintptr_t>(__builtin_frame_address(0)) < stack_limit) {
    throw LimitError("the input nests or recurses too deeply");
  }
}

}  // namespace xqopt
