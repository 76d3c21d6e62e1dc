#include "tools/render/rows.h"

#include <algorithm>
#include <numeric>

namespace xqopt::render {
namespace {

// In points.
constexpr size_t kCharacterWidth = 6;
constexpr size_t kBoxMargin = 45;
constexpr size_t kWidestRow = 1300;

size_t widest_line(const Text& text, size_t columns) {
  size_t widest = 0;
  for (const Text& line : wrap(text, columns)) widest = std::max(widest, width(line));
  return widest;
}

/// In characters.
size_t forest_width(const std::vector<PatternNode>& nodes) {
  size_t total = 0;
  for (const PatternNode& node : nodes) {
    total += std::max(widest_line(node.label, kPatternColumns) + 2, forest_width(node.children));
  }
  return total;
}

size_t box_width(const Box& box) {
  const size_t text =
      std::min(width(box.symbol) + widest_line(box.label, kLabelColumns), kLabelColumns + 1);
  return std::max(text, forest_width(box.patterns)) * kCharacterWidth + kBoxMargin;
}

/// Each column is as wide as its widest panel.
size_t grid_width(std::span<const size_t> widths, size_t columns) {
  std::vector<size_t> widest(columns);
  for (size_t i = 0; i < widths.size(); ++i) {
    widest[i % columns] = std::max(widest[i % columns], widths[i]);
  }
  return std::reduce(widest.begin(), widest.end());
}

size_t divided_up(size_t dividend, size_t divisor) { return (dividend + divisor - 1) / divisor; }

}  // namespace

Extent extent_of(const std::vector<const Box*>& boxes, Diagrams& diagrams) {
  std::unordered_map<const Box*, size_t> parents_left;
  for (const Box* box : boxes) {
    for (const Link& link : box->links) ++parents_left[&diagrams.box(link.target)];
  }
  // A shared box stands below the lowest of its parents, so it joins a level with the last of them.
  Extent extent;
  for (std::vector<const Box*> level = {boxes.front()}; !level.empty(); ++extent.levels) {
    std::vector<const Box*> below;
    size_t level_width = 0;
    for (const Box* box : level) {
      level_width += box_width(*box);
      for (const Link& link : box->links) {
        const Box* operand = &diagrams.box(link.target);
        if (--parents_left[operand] == 0) below.push_back(operand);
        extent.above_lowest = box;
      }
    }
    extent.width = std::max(extent.width, level_width);
    level = std::move(below);
  }
  return extent;
}

size_t columns_for(std::span<const size_t> widths) {
  constexpr size_t kMostRows = 6;
  if (widths.empty()) return 1;
  size_t rows = 1;
  while (rows < std::min(kMostRows, widths.size()) &&
         grid_width(widths, divided_up(widths.size(), rows)) > kWidestRow) {
    ++rows;
  }
  return divided_up(widths.size(), rows);
}

}  // namespace xqopt::render
