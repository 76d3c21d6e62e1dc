#include "runtime/base/memory_limit.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <pthread.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <charconv>
#include <csignal>
#include <fstream>

#include "runtime/base/cleanup.h"
#include "runtime/base/files.h"

namespace xqopt {
namespace {

constexpr int kStatusOfLimit = 3;

constinit std::atomic<size_t> enforced_limit = 0;
constinit pid_t limited_process = 0;
constinit std::string_view last_words;

/// The least of the numbers in `file` of a group and of the groups above it.
size_t least_group_limit(const std::string& mount, std::string group, std::string_view file) {
  size_t least = SIZE_MAX;
  for (;; group.erase(group.rfind('/'))) {
    size_t limit = 0;
    if (std::ifstream(fmt::format("{}{}/{}", mount, group, file)) >> limit) {
      least = std::min(least, limit);
    }
    if (group.find('/') == std::string::npos) return least;
  }
}

/// `from_worker` is set if a worker has sent the signal, since it is over the limit itself.
void check_memory(bool from_worker) {
  if (!from_worker && resident_memory() <= enforced_limit) return;
  if (::getpid() != limited_process) {
    ::kill(limited_process, SIGVTALRM);
    while (true) ::pause();  // Workers end with their parent.
  }
  Cleanup::run_all();
  write_all(STDERR_FILENO, last_words);
  ::_exit(kStatusOfLimit);
}

void start_memory_timer() {
  constexpr timeval kInterval = {0, 2000};
  constexpr itimerval kTimer = {kInterval, kInterval};
  ::setitimer(ITIMER_PROF, &kTimer, nullptr);
}

}  // namespace

size_t machine_memory(const std::string& root) {
  size_t least = static_cast<size_t>(::sysconf(_SC_PHYS_PAGES)) * ::sysconf(_SC_PAGESIZE);
  std::ifstream groups(root + "/proc/self/cgroup");
  // A line is "0::GROUP" in version 2 of control groups, and "4:memory:GROUP" in version 1.
  for (std::string line; std::getline(groups, line);) {
    const std::string group = line.substr(line.find(':', line.find(':') + 1) + 1);
    if (line.starts_with("0::")) {
      least = std::min(least, least_group_limit(root + "/sys/fs/cgroup", group, "memory.max"));
    } else if (line.find(":memory:") != std::string::npos) {
      least = std::min(
          least, least_group_limit(root + "/sys/fs/cgroup/memory", group, "memory.limit_in_bytes"));
    }
  }
  return least;
}

size_t memory_limit() {
  if (const size_t enforced = enforced_limit) return enforced;
  static const size_t by_default = machine_memory() / 4 * 3;
  return by_default;
}

size_t resident_memory() {
  const int file = ::open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
  if (file < 0) {
    rusage usage{};
    ::getrusage(RUSAGE_SELF, &usage);
    return static_cast<size_t>(usage.ru_maxrss) << 10;
  }
  std::array<char, 64> text{};
  const char* const begin = text.data();
  const char* const end = begin + std::max<ssize_t>(::read(file, text.data(), text.size()), 0);
  ::close(file);
  size_t pages = 0;  // The second number of the line.
  if (const char* space = std::find(begin, end, ' '); space != end) {
    std::from_chars(space + 1, end, pages);
  }
  return pages * ::getpagesize();
}

std::string memory_refusal(size_t limit) {
  return fmt::format("the run needs more than {} MB of memory (--max-memory)", limit >> 20);
}

void enforce_memory_limit(size_t bytes) {
  // It must outlast the destructors of statics, since the timer does.
  static auto* const message = new std::string;
  *message = fmt::format("xqopt: error XPDY0130: {}\n", memory_refusal(bytes));
  last_words = *message;
  enforced_limit = bytes;
  limited_process = ::getpid();
  struct sigaction action{};
  action.sa_flags = SA_RESTART;
  sigfillset(&action.sa_mask);
  action.sa_handler = [](int number) {
    const int cause = errno;
    check_memory(number == SIGVTALRM);
    errno = cause;
  };
  ::sigaction(SIGPROF, &action, nullptr);
  ::sigaction(SIGVTALRM, &action, nullptr);
  ::pthread_atfork(nullptr, nullptr, start_memory_timer);
  start_memory_timer();
  check_memory(false);
}

}  // namespace xqopt
