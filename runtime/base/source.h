#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

namespace xqopt {

/// A text that a user wrote: UTF-8 with LF line ends, whatever it was saved as.
struct Source {
  std::string name;  ///< The path as the user gave it, or a label such as "<stdin>".
  std::string text;
};
using SourcePtr = std::shared_ptr<const Source>;

/// A span of bytes in a source. Without a source it stands for "place unknown".
struct SourceRange {
  SourcePtr source;
  uint32_t begin = 0;
  uint32_t end = 0;

  explicit operator bool() const { return source != nullptr; }
  int line() const;    ///< From 1.
  int column() const;  ///< From 1, in characters.
  std::string_view text() const;
  std::string_view line_text() const;
  std::string place() const;  ///< "file:line:column"
};

/// Decodes `bytes`: UTF-8 or UTF-16, with or without a byte-order mark, with any line ends.
/// A query may name another encoding in its version declaration.
SourcePtr make_source(std::string name, std::string_view bytes);

/// Reads and decodes a file, or standard input for "-".
SourcePtr read_source(const std::string& path);

}  // namespace xqopt
