#include "rules/engine/checking/workers.h"

#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstring>
#include <map>

#include "runtime/base/error.h"
#include "runtime/base/interrupt.h"

namespace xqopt::check {
namespace {

/// A task that notes no activity for so many seconds hangs.
constexpr unsigned kLongestSilence = 600;

int own_channel = -1;  // In a worker: the memory file that its parent reads when it has ended.

bool send(std::string_view bytes) {
  return ftruncate(own_channel, 0) == 0 &&
         pwrite(own_channel, bytes.data(), bytes.size(), 0) == static_cast<ssize_t>(bytes.size());
}

[[noreturn]] void serve(int channel, const std::function<std::vector<std::string>()>& work) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  own_channel = channel;
  alarm(kLongestSilence);
  try {
    std::string bytes;
    for (const std::string& field : work()) bytes.append(field).push_back('\0');
    _exit(send(bytes) ? 0 : 1);
  } catch (const Error& error) {
    send(error.report());
  } catch (const std::exception& error) {
    send(error.what());
  }
  _exit(1);
}

TaskResult receive(int channel, int status) {
  std::string bytes(static_cast<size_t>(lseek(channel, 0, SEEK_END)), '\0');
  const bool is_whole = pread(channel, bytes.data(), bytes.size(), 0) == std::ssize(bytes);
  if (WIFSIGNALED(status)) {
    const bool hung = WTERMSIG(status) == SIGALRM;
    return {{}, fmt::format("{}\n{}", hung ? "it hung" : strsignal(WTERMSIG(status)), bytes), hung};
  }
  if (status != 0 || !is_whole) return {{}, bytes.empty() ? "the worker failed" : bytes};
  TaskResult result;
  for (size_t at = 0; at < bytes.size(); at += result.fields.back().size() + 1) {
    result.fields.emplace_back(bytes.c_str() + at);
  }
  return result;
}

/// The workers that are running. Those that are left at the end are stopped.
struct Crew {
  struct Worker {
    size_t task;
    int channel;
  };
  std::map<pid_t, Worker> running;

  /// Waits until a worker has ended. Other children of the process are somebody else's to reap.
  pid_t wait_for_one(int& status) const {
    for (useconds_t pause = 100;; pause = std::min(pause * 2, useconds_t{2000})) {
      for (const auto& [process, worker] : running) {
        if (waitpid(process, &status, WNOHANG) != 0) return process;
      }
      poll_interrupt();
      usleep(pause);
    }
  }

  Crew() = default;
  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;
  ~Crew() {
    for (const auto& [process, worker] : running) {
      kill(process, SIGKILL);
      waitpid(process, nullptr, 0);
      close(worker.channel);
    }
  }
};

}  // namespace

void run_tasks(size_t count, size_t jobs,
               const std::function<std::vector<std::string>(size_t task)>& work,
               const std::function<bool(size_t task, const TaskResult& result)>& done) {
  if (jobs == 0) jobs = static_cast<size_t>(std::max(1L, sysconf(_SC_NPROCESSORS_ONLN)));
  // If the caller's parent ignores the signal, no status would arrive.
  if (struct sigaction action{};
      sigaction(SIGCHLD, nullptr, &action) == 0 && action.sa_handler == SIG_IGN) {
    std::signal(SIGCHLD, SIG_DFL);
  }
  Crew crew;
  std::map<size_t, TaskResult> waiting;
  for (size_t started = 0, reported = 0; reported < count;) {
    for (; started < count && crew.running.size() < jobs; ++started) {
      const int channel = memfd_create("xqopt-task", 0);
      const pid_t process = channel < 0 ? -1 : fork();
      if (process < 0) {
        throw LimitError(fmt::format("cannot start a worker: {}", std::strerror(errno)));
      }
      if (process == 0) serve(channel, [&] { return work(started); });
      crew.running[process] = {started, channel};
    }
    int status = 0;
    const auto ended = crew.running.extract(crew.wait_for_one(status));
    waiting[ended.mapped().task] = receive(ended.mapped().channel, status);
    close(ended.mapped().channel);
    for (; waiting.contains(reported); ++reported) {
      if (!done(reported, waiting.extract(reported).mapped())) return;
    }
  }
}

void note_activity(std::string_view text) {
  if (own_channel < 0) return;
  alarm(kLongestSilence);
  send(text);
}

}  // namespace xqopt::check
