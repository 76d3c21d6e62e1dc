#include "runtime/base/draft_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "runtime/base/error.h"
#include "runtime/base/file_guard.h"
#include "runtime/base/files.h"

namespace xqopt {

DraftFile::DraftFile(std::string path) : path_(std::move(path)), target_(path_) {
  FileGuard::note_output(path_);
  require_writable(path_);
  struct stat existing{};
  const bool exists = ::stat(path_.c_str(), &existing) == 0;
  if (exists && !S_ISREG(existing.st_mode)) fail(EEXIST);
  const mode_t mode = exists ? existing.st_mode : 0666;
  if (char* resolved = ::realpath(path_.c_str(), nullptr)) {
    target_ = resolved;
    std::free(resolved);
  }
  draft_ = fmt::format("{}.{}.tmp", target_, ::gettid());
  // A file without a name leaves nothing behind when the program is interrupted.
  const std::string folder = target_.substr(0, target_.rfind('/') + 1) + ".";
  if (::access("/proc/self/fd", F_OK) == 0) {
    descriptor_ = ::open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, mode);
  }
  if (descriptor_ < 0) {
    descriptor_ = ::open(draft_.c_str(), O_CREAT | O_TRUNC | O_WRONLY | O_CLOEXEC, mode);
    if (descriptor_ < 0) fail(errno);
    remove_if_interrupted();
  }
  if (exists) ::fchmod(descriptor_, mode & 0777);  // Whatever the umask.
}

void DraftFile::remove_if_interrupted() {
  removal_.emplace([this] { ::unlink(draft_.c_str()); });
}

DraftFile::~DraftFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (removal_) ::unlink(draft_.c_str());
}

void DraftFile::write(std::string_view bytes) {
  constexpr size_t kBlock = size_t{1} << 18;
  if (buffer_.size() + bytes.size() >= kBlock) flush();
  if (bytes.size() < kBlock) {
    buffer_ += bytes;
  } else if (const int cause = write_all(descriptor_, bytes)) {
    fail(cause);
  }
}

void DraftFile::flush() {
  if (const int cause = write_all(descriptor_, buffer_)) fail(cause);
  buffer_.clear();
}

void DraftFile::complete() {
  flush();
  if (!removal_) {
    const std::string self = fmt::format("/proc/self/fd/{}", descriptor_);
    if (::linkat(AT_FDCWD, self.c_str(), AT_FDCWD, draft_.c_str(), AT_SYMLINK_FOLLOW) != 0) {
      fail(errno);
    }
    remove_if_interrupted();
  }
  if (::close(std::exchange(descriptor_, -1)) != 0) fail(errno);
}

void DraftFile::publish() {
  if (::rename(draft_.c_str(), target_.c_str()) != 0) fail(errno);
  removal_.reset();
}

void DraftFile::fail(int cause) const {
  throw Error("", fmt::format("cannot write {}: {}", path_, std::strerror(cause)));
}

}  // namespace xqopt
