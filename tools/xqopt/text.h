#pragma once

#include <string>
#include <string_view>

namespace xqopt::cli {

/// Each line of `text` after `prefix`, and with a line end.
inline std::string prefixed(std::string_view text, std::string_view prefix) {
  std::string lines;
  while (!text.empty()) {
    const std::string_view line = text.substr(0, text.find('\n'));
    lines.append(prefix).append(line).append("\n");
    text.remove_prefix(std::min(line.size() + 1, text.size()));
  }
  return lines;
}

}  // namespace xqopt::cli
