#include "runtime/base/stack.h"

#include <catch2/catch.hpp>
#include <thread>

#include "runtime/base/error.h"

using namespace xqopt;

namespace {

size_t megabytes_down(size_t left) {
  check_stack();
  volatile char frame[1 << 20];
  frame[0] = 1;
  return left == 0 ? 0 : megabytes_down(left - 1) + frame[0];
}

}  // namespace

TEST_CASE("the large stack is on the calling thread, nests, and passes errors on") {
  bool is_same_thread = false;
  size_t reached = 0;
  int refusals = 0;
  const auto count_refusal = [&](const std::function<void()>& work) {
    try {
      work();
    } catch (const LimitError&) {
      ++refusals;
    }
  };
  std::thread([&] {
    const std::thread::id caller = std::this_thread::get_id();
    count_refusal([] { run_on_large_stack([] { megabytes_down(2000); }); });
    run_on_large_stack([&] {
      run_on_large_stack([&] { reached = megabytes_down(100); });
      is_same_thread = std::this_thread::get_id() == caller;
    });
    count_refusal([] { run_on_large_stack([] { throw LimitError("from within"); }); });
  }).join();
  CHECK(is_same_thread);
  CHECK(reached == 100);
  CHECK(refusals == 2);
}
