#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "runtime/base/cleanup.h"

namespace xqopt {

/// A file that is written piece by piece, and takes the place of `path` only at publish().
/// A symbolic link stays one, and a file keeps its permissions. Failures are Errors that name
/// `path`.
class DraftFile {
 public:
  explicit DraftFile(std::string path);
  DraftFile(const DraftFile&) = delete;
  DraftFile& operator=(const DraftFile&) = delete;
  ~DraftFile();

  void write(std::string_view bytes);
  /// Does all that can fail for lack of room, so that several files can be published together.
  void complete();
  void publish();

 private:
  void flush();
  void remove_if_interrupted();
  [[noreturn]] void fail(int cause) const;

  std::string path_;
  std::string target_;  // Where `path_` leads.
  std::string draft_;
  std::string buffer_;
  int descriptor_ = -1;
  /// Set while the draft has a name in the folder.
  std::optional<Cleanup> removal_;
};

}  // namespace xqopt
