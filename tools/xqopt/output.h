#pragma once

#include "tools/xqopt/command.h"

// What -o, --dot and --emit ask for, and writing it.

namespace xqopt::cli {

/// In lower case, and without the dot.
std::string extension_of(const std::string& path);
/// Whether it ends in a slash, or is a folder already.
bool names_folder(const std::string& path);
void make_folder(const std::string& path);

/// -o, --dot, --format
Options output_options();

struct Output {
  enum class Kind : uint8_t { Text, Picture, Page };

  Kind kind = Kind::Text;
  std::string path;  ///< Empty for standard output.
  bool is_folder = false;
  std::string emit;    ///< For text: the format, or "" for the command's own.
  std::string format;  ///< For a picture.

  void write(std::string_view bytes) const;
  /// Writes files into the folder, named by their place in the list and their title.
  void write_each(const std::vector<api::TitledFile>& files) const;
};

/// Throws an Error for an unknown extension, or for options that contradict each other.
Output chosen_output(const Arguments& arguments);

/// The one file that -o names. The files of a folder are checked once they are known.
std::vector<PlannedOutput> planned_output(const Arguments& arguments);

}  // namespace xqopt::cli
