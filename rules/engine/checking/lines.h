#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace xqopt::check {

/// Without their line ends.
std::vector<std::string_view> lines_of(std::string_view text);

/// The lines of both texts, marked "- " if only `expected` has them and "+ " if only `actual` does.
std::string line_diff(std::string_view expected, std::string_view actual);

}  // namespace xqopt::check
