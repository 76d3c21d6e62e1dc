#include "runtime/base/stack.h"

#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <ucontext.h>

#include <exception>
#include <utility>

#include "runtime/base/error.h"

// AddressSanitizer has to be told of a switch of stacks. In a build without it, these are null.
// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming)
extern "C" [[gnu::weak, gnu::visibility("default")]] void __sanitizer_start_switch_fiber(
    void** state, const void* bottom, size_t size);
extern "C" [[gnu::weak, gnu::visibility("default")]] void __sanitizer_finish_switch_fiber(
    void* state, const void** bottom, size_t* size);
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

namespace xqopt {
namespace {

constexpr size_t kLargeStack = size_t{2} << 30;

/// The reserve is for libraries that recurse without asking, and for unwinding.
uintptr_t safe_address(const void* bottom, size_t size) {
  return reinterpret_cast<uintptr_t>(bottom) + size / 8;
}

uintptr_t lowest_safe_address() {
  pthread_attr_t attributes;
  if (pthread_getattr_np(pthread_self(), &attributes) != 0) return 0;
  void* bottom = nullptr;
  size_t size = 0;
  pthread_attr_getstack(&attributes, &bottom, &size);
  pthread_attr_destroy(&attributes);
  return safe_address(bottom, size);
}

/// Each thread maps its large stack once.
class LargeStack {
 public:
  LargeStack() {
    // Under a limit on address space, the heap needs the second half more.
    if (rlimit space{}; getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY) {
      size_ /= 2;
    }
    void* const mapped = mmap(nullptr, size_, PROT_READ | PROT_WRITE,
                              MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
    if (mapped == MAP_FAILED) return;
    bottom_ = static_cast<char*>(mapped);
    mprotect(bottom_, kGuardBytes, PROT_NONE);
  }
  LargeStack(const LargeStack&) = delete;
  LargeStack& operator=(const LargeStack&) = delete;
  // exit() may be called from work that still stands on the stack.
  ~LargeStack() {
    if (is_free()) munmap(bottom_, size_);
  }

  static LargeStack& of_thread() {
    static thread_local LargeStack stack;
    return stack;
  }

  /// False within run(), and where address space is scarce.
  bool is_free() const { return bottom_ != nullptr && work_ == nullptr; }

  void run(const std::function<void()>& work) {
    work_ = &work;
    const uintptr_t outer_limit = std::exchange(stack_limit, safe_address(bottom_, size_));
    switch_and_return();
    stack_limit = outer_limit;
    work_ = nullptr;
    // One deep recursion must not keep its memory for the life of the thread.
    madvise(bottom_, size_ - kKeptBytes, MADV_DONTNEED);
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  }

 private:
  static constexpr size_t kGuardBytes = size_t{64} << 10;
  static constexpr size_t kKeptBytes = size_t{2} << 20;

  /// Not swapcontext(), on which AddressSanitizer prints a warning. ThreadSanitizer needs no word
  /// of the switch, since to it this is a call that returns like any other.
  [[gnu::noinline]] void switch_and_return() {
    ucontext_t caller{};
    ucontext_t callee{};
    getcontext(&callee);
    callee.uc_stack = {.ss_sp = bottom_, .ss_size = size_};
    callee.uc_link = &caller;
    makecontext(&callee, enter, 0);
    volatile bool has_returned = false;
    getcontext(&caller);
    if (!has_returned) {
      has_returned = true;
      if (__sanitizer_start_switch_fiber != nullptr) {
        __sanitizer_start_switch_fiber(&sanitizer_state_, bottom_, size_);
      }
      setcontext(&callee);
    }
    if (__sanitizer_finish_switch_fiber != nullptr) {
      __sanitizer_finish_switch_fiber(sanitizer_state_, nullptr, nullptr);
    }
  }

  /// An exception cannot unwind from one stack to the other, so it is carried over.
  static void enter() {
    LargeStack& stack = of_thread();
    if (__sanitizer_finish_switch_fiber != nullptr) {
      __sanitizer_finish_switch_fiber(nullptr, &stack.outer_bottom_, &stack.outer_size_);
    }
    try {
      (*stack.work_)();
    } catch (...) {
      stack.failure_ = std::current_exception();
    }
    if (__sanitizer_start_switch_fiber != nullptr) {
      __sanitizer_start_switch_fiber(nullptr, stack.outer_bottom_, stack.outer_size_);
    }
  }

  size_t size_ = kLargeStack;
  char* bottom_ = nullptr;
  const std::function<void()>* work_ = nullptr;
  std::exception_ptr failure_;
  void* sanitizer_state_ = nullptr;
  const void* outer_bottom_ = nullptr;
  size_t outer_size_ = 0;
};

}  // namespace

void run_on_large_stack(const std::function<void()>& work) {
  LargeStack& stack = LargeStack::of_thread();
  if (stack.is_free()) return stack.run(work);
  work();  // check_stack() guards an ordinary stack too.
}

void on_stack_limit() {
  if (stack_limit == UINTPTR_MAX) stack_limit = lowest_safe_address();
  if (reinterpret_cast<uintptr_t>(__builtin_frame_address(0)) < stack_limit) {
    throw LimitError("the input nests or recurses too deeply");
  }
}

}  // namespace xqopt
