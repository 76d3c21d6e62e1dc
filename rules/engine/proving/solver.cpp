#include "rules/engine/proving/solver.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <csignal>
#include <utility>

namespace xqopt::proof {

bool Solver::start() {
  // A socket, unlike a pipe, can be written to without a signal if the solver has died.
  std::array<int, 2> ends{};
  if (is_missing_ || socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    return false;
  }
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
  std::vector<char*> arguments;
  for (std::string& word : command_) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  is_missing_ =
      posix_spawnp(&process_, arguments[0], &actions, nullptr, arguments.data(), environ) != 0;
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  channel_ = ends[0];
  if (is_missing_) process_ = -1;
  if (is_missing_) stop();
  return !is_missing_;
}

void Solver::stop() {
  if (channel_ >= 0) close(channel_);
  if (process_ > 0) {
    kill(process_, SIGKILL);
    waitpid(process_, nullptr, 0);
  }
  channel_ = process_ = -1;
  has_preamble_ = false;
}

void Solver::begin(std::string preamble) {
  preamble_ = std::move(preamble);
  has_preamble_ = false;
}

std::optional<std::string> Solver::ask(const std::string& script, double seconds) {
  using Clock = std::chrono::steady_clock;
  constexpr std::string_view kEnd = "end-of-answer";
  if (process_ < 0 && !start()) return std::nullopt;
  const std::string question = (std::exchange(has_preamble_, true) ? "" : "(reset)\n" + preamble_) +
                               "(push 1)\n" + script + "(pop 1)\n(echo \"" + std::string(kEnd) +
                               "\")\n";
  const auto deadline = Clock::now() + std::chrono::duration<double>(seconds);
  std::string answer;
  size_t sent = 0;
  while (sent < question.size() || answer.find(kEnd) == std::string::npos ||
         answer.back() != '\n') {
    const auto left =
        std::chrono::duration_cast<std::chrono::milliseconds>(deadline - Clock::now());
    pollfd wanted{channel_, static_cast<short>(sent < question.size() ? POLLIN | POLLOUT : POLLIN),
                  0};
    const int ready = left.count() > 0 ? poll(&wanted, 1, static_cast<int>(left.count())) : 0;
    if (ready < 0 && errno == EINTR) continue;
    ssize_t moved = 0;
    if (ready > 0 && (wanted.revents & POLLOUT) != 0 && (wanted.revents & POLLIN) == 0) {
      moved = send(channel_, question.data() + sent, question.size() - sent,
                   MSG_NOSIGNAL | MSG_DONTWAIT);
      if (moved > 0) sent += moved;
    } else if (ready > 0) {
      std::array<char, 4096> buffer{};
      moved = recv(channel_, buffer.data(), buffer.size(), 0);
      if (moved > 0) answer.append(buffer.data(), moved);
    }
    if (moved <= 0) {
      stop();
      return std::nullopt;
    }
  }
  return answer.substr(0, answer.find(kEnd));
}

}  // namespace xqopt::proof
