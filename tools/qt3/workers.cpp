#include "tools/qt3/workers.h"

#include <fmt/core.h>
#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <utility>

#include "rules/engine/checking/workers.h"
#include "runtime/base/error.h"
#include "runtime/base/stack.h"

namespace xqopt::qt3 {
namespace {

/// Zeroed memory that the workers share with their parent. Only touched pages cost anything.
template <typename T>
class Shared {
 public:
  explicit Shared(size_t count) : bytes_((count + 1) * sizeof(T)) {
    void* memory = mmap(nullptr, bytes_, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) throw Error("", "there is no memory for the results");
    items_ = static_cast<T*>(memory);
  }
  Shared(const Shared&) = delete;
  Shared& operator=(const Shared&) = delete;
  ~Shared() { munmap(items_, bytes_); }

  T& operator[](size_t index) const { return items_[index]; }

 private:
  size_t bytes_;
  T* items_;
};

/// What one worker is doing.
struct Desk {
  bool busy;
  size_t test;
  size_t configuration;
};

class WorkerPool : private Recorder {
 public:
  WorkerPool(const std::vector<TestCase>& cases, const std::vector<Configuration>& configurations,
             size_t jobs, unsigned seconds)
      : cases_(cases),
        configurations_(configurations),
        seconds_(seconds),
        jobs_(jobs),
        desks_(jobs),
        verdicts_(cases.size() * configurations.size()),
        details_(cases.size() * configurations.size()) {}

  Results run() {
    const auto take_desk = [&](size_t desk) {
      own_desk_ = &desks_[desk];
      run_on_large_stack([&] { work(); });
      return std::vector<std::string>();
    };
    // A worker takes cases until none is left, so that its parser and documents stay warm. The next
    // round goes on where one died.
    for (bool some_died = true; std::exchange(some_died, false);) {
      check::run_tasks(jobs_, jobs_, take_desk, [&](size_t desk, const check::TaskResult& end) {
        if (!desks_[desk].busy) return true;
        record(desks_[desk], Verdict::Failed, cause_of_death(end));
        return some_died = true;
      });
    }
    Results results(cases_.size());
    for (size_t cell = 0; cell < cases_.size() * configurations_.size(); ++cell) {
      const bool has_detail = verdicts_[cell] != Verdict::Passed;
      results[cell / configurations_.size()].push_back(
          {verdicts_[cell], has_detail ? details_[cell].data() : ""});
    }
    return results;
  }

 private:
  std::string cause_of_death(const check::TaskResult& end) const {
    return end.hung ? fmt::format("ran for more than {} s", seconds_)
                    : "crashed: " + end.fault.substr(0, end.fault.find('\n'));
  }

  void work() {
    CaseRunner runner(configurations_);
    Desk& desk = *own_desk_;
    if (desk.busy && desk.configuration > 0) {
      runner.run(cases_[desk.test], desk.configuration + 1, *this);
    }
    desk.busy = false;
    while ((desk.test = next_case_[0]++) < cases_.size()) runner.run(cases_[desk.test], 1, *this);
  }

  void start(size_t configuration) override {
    own_desk_->configuration = configuration;
    own_desk_->busy = true;
    alarm(seconds_);
  }

  void finish(Verdict verdict, std::string_view detail) override {
    record(*own_desk_, verdict, detail);
    alarm(0);
    own_desk_->busy = false;
  }

  void record(const Desk& desk, Verdict verdict, std::string_view detail) {
    const size_t cell = desk.test * configurations_.size() + desk.configuration;
    verdicts_[cell] = verdict;
    if (!detail.empty()) detail.copy(details_[cell].data(), details_[cell].size() - 1);
  }

  const std::vector<TestCase>& cases_;
  const std::vector<Configuration>& configurations_;
  unsigned seconds_;
  size_t jobs_;
  Shared<std::atomic<size_t>> next_case_{1};
  Shared<Desk> desks_;
  Shared<Verdict> verdicts_;
  Shared<std::array<char, 512>> details_;
  Desk* own_desk_ = nullptr;  // In a worker.
};

}  // namespace

Results run_in_workers(const std::vector<TestCase>& cases,
                       const std::vector<Configuration>& configurations, size_t jobs,
                       unsigned seconds) {
  return WorkerPool(cases, configurations, jobs, seconds).run();
}

}  // namespace xqopt::qt3
