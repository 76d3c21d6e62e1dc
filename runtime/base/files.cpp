#include "runtime/base/files.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>

#include "runtime/base/draft_file.h"
#include "runtime/base/error.h"
#include "runtime/base/file_guard.h"

namespace xqopt {
namespace {

[[noreturn]] void fail_on_file(std::string_view action, std::string_view path, int cause) {
  throw Error("", fmt::format("cannot {} {}: {}", action, path, std::strerror(cause)));
}

/// A device or a pipe must be written to, not replaced.
void write_in_place(const std::string& path, std::string_view bytes) {
  const int descriptor = ::open(path.c_str(), O_WRONLY | O_CLOEXEC);
  if (descriptor < 0) fail_on_file("write", path, errno);
  int cause = write_all(descriptor, bytes);
  if (::close(descriptor) != 0 && cause == 0) cause = errno;
  if (cause != 0) fail_on_file("write", path, cause);
}

}  // namespace

int write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) return errno;
    if (written > 0) bytes.remove_prefix(written);
  }
  return 0;
}

std::string read_file(const std::string& path, size_t most) {
  FileGuard::note_input(path);
  const int descriptor = path == "-" ? STDIN_FILENO : ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) fail_on_file("read", path, errno);
  std::string bytes;
  std::array<char, 1 << 16> block;
  ssize_t count = 0;
  while (bytes.size() <= most && (count = ::read(descriptor, block.data(), block.size())) > 0) {
    bytes.append(block.data(), count);
  }
  const int cause = errno;
  if (descriptor != STDIN_FILENO) ::close(descriptor);
  if (count < 0) fail_on_file("read", path, cause);
  if (bytes.size() > most) {
    throw LimitError(fmt::format("{} is larger than {} MB", path, most >> 20));
  }
  return bytes;
}

void require_writable(const std::string& path) {
  struct stat existing{};
  if (::stat(path.c_str(), &existing) != 0) {
    if (errno != ENOENT || path.empty()) fail_on_file("write", path, errno);
    const std::string folder = path.substr(0, path.rfind('/') + 1) + ".";
    if (::access(folder.c_str(), W_OK) != 0) fail_on_file("write", path, errno);
    return;
  }
  if (S_ISDIR(existing.st_mode)) fail_on_file("write", path, EISDIR);
  if (!S_ISREG(existing.st_mode)) return;
  if (::access(path.c_str(), W_OK) != 0) fail_on_file("write", path, errno);
  if ((existing.st_mode & 0222) == 0) fail_on_file("write", path, EACCES);
}

void write_file(const std::string& path, std::string_view bytes) {
  // The shell may have opened a file for appending there, which must not be replaced.
  if (path == "/dev/stdout" || path == "/dev/fd/1") return write_output(bytes);
  struct stat existing{};
  if (::stat(path.c_str(), &existing) == 0 && !S_ISREG(existing.st_mode)) {
    return write_in_place(path, bytes);
  }
  DraftFile draft(path);
  draft.write(bytes);
  draft.complete();
  draft.publish();
}

void write_output(std::string_view bytes) {
  const int cause = write_all(STDOUT_FILENO, bytes);
  if (cause == EPIPE) throw OutputClosed{};
  if (cause != 0) fail_on_file("write to", "standard output", cause);
}

}  // namespace xqopt
