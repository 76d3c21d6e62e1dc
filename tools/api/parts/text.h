#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>

namespace xqopt::parts {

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

/// With each run of spaces and line ends as one space.
inline std::string on_one_line(std::string_view text) {
  std::string line;
  for (const char c : text) {
    const bool is_space = c == ' ' || c == '\n';
    if (!is_space || !line.ends_with(' ')) line += is_space ? ' ' : c;
  }
  return line;
}

/// "51661", or "1.12e+11"
inline std::string cost_text(double cost) {
  return cost < 1e9 ? fmt::format("{:.0f}", cost) : fmt::format("{:.2e}", cost);
}

/// "1 rule", "2 rules"
inline std::string counted(size_t count, std::string_view noun) {
  return std::to_string(count).append(" ").append(noun).append(count == 1 ? "" : "s");
}

}  // namespace xqopt::parts
