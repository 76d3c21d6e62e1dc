#include "rules/engine/checking/lines.h"

#include <fmt/core.h>

#include <algorithm>

namespace xqopt::check {
namespace {

std::string changed_line(char sign, std::string_view line) {
  const bool hides_space = line.ends_with(' ') || line.ends_with('\t');
  return fmt::format("{} {}{}\n", sign, line, hides_space ? "(the line ends in white space)" : "");
}

}  // namespace

std::vector<std::string_view> lines_of(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty()) {
    lines.push_back(text.substr(0, text.find('\n')));
    text.remove_prefix(std::min(lines.back().size() + 1, text.size()));
  }
  return lines;
}

std::string line_diff(std::string_view expected, std::string_view actual) {
  const std::vector<std::string_view> a = lines_of(expected);
  const std::vector<std::string_view> b = lines_of(actual);
  // The longest common subsequence of each two tails. Past a size, no lines are matched up.
  const bool is_small = a.size() * b.size() < 10'000'000;
  std::vector<std::vector<int>> common(is_small ? a.size() + 1 : 0, std::vector<int>(b.size() + 1));
  for (size_t i = a.size(); is_small && i-- > 0;) {
    for (size_t j = b.size(); j-- > 0;) {
      common[i][j] =
          a[i] == b[j] ? common[i + 1][j + 1] + 1 : std::max(common[i + 1][j], common[i][j + 1]);
    }
  }
  std::string text;
  for (size_t i = 0, j = 0; i < a.size() || j < b.size();) {
    if (i < a.size() && j < b.size() && a[i] == b[j]) {
      text += fmt::format("  {}\n", a[i++]);
      ++j;
    } else if (j == b.size() ||
               (i < a.size() && (!is_small || common[i + 1][j] >= common[i][j + 1]))) {
      text += changed_line('-', a[i++]);
    } else {
      text += changed_line('+', b[j++]);
    }
  }
  return text;
}

}  // namespace xqopt::check
