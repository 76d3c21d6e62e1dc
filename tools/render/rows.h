#pragma once

#include <span>
#include <vector>

#include "tools/render/diagram.h"

// How many panels of a picture stand in one row. A DOT file is written without a layout, so the
// sizes here are estimates from the text of the boxes.

namespace xqopt::render {

/// The room that one plan takes.
struct Extent {
  size_t width = 0;   ///< In points.
  size_t levels = 0;  ///< The boxes on the longest way down from the root.
  /// The box whose link is the last on that way; null if the root has no links.
  const Box* above_lowest = nullptr;
};

/// `boxes` are those of one plan, with its root first.
Extent extent_of(const std::vector<const Box*>& boxes, Diagrams& diagrams);

/// The number of columns for panels of these widths, filled row by row. The picture is then about
/// as wide as a screen at most, unless one panel is wider, or it would have very many rows.
size_t columns_for(std::span<const size_t> widths);

}  // namespace xqopt::render
