#include "runtime/shred/draft_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <utility>

#include "runtime/base/error.h"

namespace xqopt {

DraftFile::DraftFile(std::string path)
    : path_(std::move(path)), draft_(fmt::format("{}.{}.tmp", path_, ::getpid())) {
  struct stat existing{};
  if (::stat(path_.c_str(), &existing) == 0 && !S_ISREG(existing.st_mode))
    fail(S_ISDIR(existing.st_mode) ? EISDIR : EEXIST);
  // A file without a name leaves nothing behind when the program is interrupted.
  const std::string folder = path_.substr(0, path_.rfind('/') + 1) + ".";
  if (::access("/proc/self/fd", F_OK) == 0)
    descriptor_ = ::open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
  if (descriptor_ >= 0) return;
  descriptor_ = ::open(draft_.c_str(), O_CREAT | O_TRUNC | O_WRONLY | O_CLOEXEC, 0666);
  if (descriptor_ < 0) fail(errno);
  is_named_ = true;
}

DraftFile::~DraftFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (is_named_) ::unlink(draft_.c_str());
}

void DraftFile::write(std::string_view bytes) {
  constexpr size_t kBlock = size_t{1} << 18;
  buffer_ += bytes;
  if (buffer_.size() >= kBlock) flush();
}

void DraftFile::flush() {
  for (std::string_view rest = buffer_; !rest.empty();) {
    const ssize_t written = ::write(descriptor_, rest.data(), rest.size());
    if (written < 0 && errno != EINTR) fail(errno);
    if (written > 0) rest.remove_prefix(written);
  }
  buffer_.clear();
}

void DraftFile::complete() {
  flush();
  if (!is_named_) {
    const std::string self = fmt::format("/proc/self/fd/{}", descriptor_);
    if (::linkat(AT_FDCWD, self.c_str(), AT_FDCWD, draft_.c_str(), AT_SYMLINK_FOLLOW) != 0)
      fail(errno);
    is_named_ = true;
  }
  if (::close(std::exchange(descriptor_, -1)) != 0) fail(errno);
}

void DraftFile::publish() {
  if (::rename(draft_.c_str(), path_.c_str()) != 0) fail(errno);
  is_named_ = false;
}

void DraftFile::fail(int cause) const {
  throw Error("", fmt::format("cannot write {}: {}", path_, std::strerror(cause)));
}

}  // namespace xqopt
