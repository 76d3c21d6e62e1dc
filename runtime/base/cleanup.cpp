#include "runtime/base/cleanup.h"

#include <dirent.h>
#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>

namespace xqopt {
namespace {

// A signal handler can take no lock. One run needs only a few of these.
constinit std::array<std::atomic<const Cleanup*>, 64> pending_cleanups{};

void swap_first_cleanup(const Cleanup* wanted, const Cleanup* replacement) {
  for (auto& slot : pending_cleanups) {
    const Cleanup* expected = wanted;
    if (slot.compare_exchange_strong(expected, replacement)) return;
  }
}

}  // namespace

Cleanup::Cleanup(std::function<void()> action) : action_(std::move(action)), owner_(::getpid()) {
  swap_first_cleanup(nullptr, this);
}

Cleanup::~Cleanup() { swap_first_cleanup(this, nullptr); }

void Cleanup::run_all() {
  for (size_t i = pending_cleanups.size(); i-- > 0;) {
    const Cleanup* cleanup = pending_cleanups[i].exchange(nullptr);
    if (cleanup != nullptr && cleanup->owner_ == ::getpid()) cleanup->action_();
  }
}

void Cleanup::run_on_signals() {
  struct sigaction ending{};
  ending.sa_handler = [](int number) {
    run_all();
    std::signal(number, SIG_DFL);
    std::raise(number);
  };
  // `timeout` sends its signal twice, and the second must wait for the cleanups.
  sigfillset(&ending.sa_mask);
  for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU}) {
    struct sigaction before{};
    ::sigaction(number, nullptr, &before);
    if (before.sa_handler == SIG_DFL) ::sigaction(number, &ending, nullptr);
  }
}

void remove_flat_folder(const char* path) {
  const int folder = ::open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder < 0) return;
  alignas(dirent64) std::array<char, 4096> entries;
  for (ssize_t size = 0; (size = ::getdents64(folder, entries.data(), entries.size())) > 0;) {
    for (ssize_t at = 0; at < size;) {
      const auto* entry = reinterpret_cast<const dirent64*>(entries.data() + at);
      ::unlinkat(folder, entry->d_name, 0);
      at += entry->d_reclen;
    }
  }
  ::close(folder);
  ::rmdir(path);
}

}  // namespace xqopt
