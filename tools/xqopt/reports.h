#pragma once

#include "tools/xqopt/command.h"

// The output of a command that measures. Measuring takes long, so one run can write several files.

namespace xqopt::cli {

class Reports {
 public:
  /// `formats` are those that the command can write beside "table". Each is also the extension of
  /// its files. Throws an Error for an -o or an --emit that names none of them.
  Reports(const Arguments& arguments, const std::vector<std::string>& formats);

  /// The files that -o names, without the folders.
  std::vector<PlannedOutput> planned_files() const;
  /// Makes the folders that -o names, so that a fault there shows before the work starts.
  void make_folders() const;

  /// Writes the files. It prints the table, or the format of --emit if no file has that.
  void write(const std::function<std::string(const std::string& format)>& bytes_of,
             const std::function<std::vector<api::TitledFile>()>& files_for_folder) const;

 private:
  std::string printed_ = "table";
  std::vector<std::pair<std::string, std::string>> files_;  // Each path with its format.
  std::vector<std::string> folders_;
};

}  // namespace xqopt::cli
