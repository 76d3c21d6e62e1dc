#pragma once

#include <cstdint>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

#include "runtime/base/file_kind.h"

namespace xqopt {

/// An output would destroy a file. It is no Error, so that code which recovers from a file that it
/// cannot read, such as doc-available(), does not hide it.
struct OverwriteRefused : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A file that a run is going to write.
struct PlannedOutput {
  std::string path;
  std::string option;  ///< What asks for it, such as "-o", for messages.
  /// The kinds of source that this output is itself, and so may replace.
  std::vector<FileKind> kinds;
  /// Its new content is made from the old, so the run reads it.
  bool is_update = false;
  /// It may take the place of a file that the run reads as an XML document and in no other way.
  bool replaces_document = false;
};

/// Keeps one run from writing over a file that it reads, or that is plainly a source.
///
/// While a guard lives, all code on its thread that opens a file tells it. So it needs no list of
/// the ways in which a query can lead to a file, and it refuses as soon as it has seen both the
/// input and the output, in either order. Files are compared by device and inode, which sees
/// through symbolic and hard links. Guards nest, and each hears of all files.
class FileGuard {
 public:
  enum class Use : uint8_t { Document, Other };

  FileGuard();
  FileGuard(const FileGuard&) = delete;
  FileGuard& operator=(const FileGuard&) = delete;
  ~FileGuard();

  /// Announces an output before the work starts. Throws OverwriteRefused, or an Error if the file
  /// cannot be written.
  void plan(const PlannedOutput& output);
  /// Lets the run rewrite the files that it reads, but for planned outputs.
  void allow_updates() { allows_updates_ = true; }
  /// The absolute paths of all that the run has read, or tried to.
  std::vector<std::string> inputs() const;

  /// The run reads `path`, or standard input for "-". Does nothing without a guard.
  static void note_input(const std::string& path, Use use = Use::Other);
  /// The run is about to write `path`. Unless that was planned, the file may replace only a source
  /// of the kind that its own name suggests.
  static void note_output(const std::string& path);

 private:
  static void check(const PlannedOutput& output, const std::string& input, Use use);
  void add(const PlannedOutput& output);

  FileGuard* outer_;
  std::map<std::string, Use> inputs_;
  std::vector<PlannedOutput> outputs_;
  bool allows_updates_ = false;
};

/// Whether two paths lead to one file, or would once it is made. "-" is standard input.
bool is_same_file(const std::string& first, const std::string& second);

}  // namespace xqopt
