#pragma once

#include <optional>

#include "tools/render/picture.h"
#include "tools/xqopt/command.h"

// What -o, --dot and --emit ask for, and writing it.

namespace xqopt::cli {

/// -o, --dot, --format
Options output_options();

struct Output {
  enum class Kind : uint8_t { Text, Picture, Page };

  Kind kind = Kind::Text;
  std::string path;  ///< Empty for standard output.
  bool is_folder = false;
  std::string emit;  ///< For text: the format, or "" for the command's own.
  render::Format format = render::Format::Dot;

  void write(std::string_view bytes) const;
  /// Writes files into the folder, named by their place in the list and their title.
  void write_each(const std::vector<std::pair<std::string, std::string>>& titles_and_bytes) const;
  /// A picture of all panels, or in a folder one of each.
  void draw(std::span<const render::Panel> panels) const;
};

/// Does nothing: the FileGuard of run_safely() protects them.
inline void protect_sources(const Arguments&) {}

/// Throws an Error for an unknown extension, or for options that contradict each other.
Output chosen_output(const Arguments& arguments);

}  // namespace xqopt::cli
