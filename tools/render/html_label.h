#pragma once

#include <unordered_map>

#include "tools/render/box.h"
#include "tools/render/picture.h"

// Graphviz's HTML-like labels for the parts of a picture.

namespace xqopt::render {

namespace colours {
inline constexpr const char* kInk = "#1c2733";
inline constexpr const char* kQuiet = "#7d8896";
inline constexpr const char* kDependent = "#7b3fb5";
inline constexpr const char* kSymbol = "#17508f";
inline constexpr const char* kNote = "#a3301c";
}  // namespace colours

/// `numbers` are those of the boxes that labels refer to; `note` may be null.
std::string box_label(const Box& box, const std::unordered_map<Term, size_t>& numbers,
                      const Note* note);

std::vector<std::string> caption_lines(const Panel& panel);
/// With at least `height` lines below the title, so that neighbouring plans start level.
std::string panel_label(const Panel& panel, size_t height);

/// Lines of small, quiet text.
std::string legend_label(const std::vector<std::string>& entries);

/// `text` as Graphviz reads it back in a label or a tooltip.
std::string escaped_for_graphviz(std::string_view text);

}  // namespace xqopt::render
