#pragma once

#include "tools/render/picture.h"

// Pictures of graphs that are not plans.

namespace xqopt::render {

/// All texts are plain, and may have several lines. An empty colour is the usual one.
struct Graph {
  struct Node {
    std::string label;
    std::string tooltip;
    std::string fill;
    std::string border;           ///< With a colour, the border is also thicker.
    std::optional<size_t> group;  ///< Its place in `groups`.
  };
  struct Edge {
    size_t from = 0;
    size_t to = 0;
    std::string label;
    std::string tooltip;
    std::string colour;
    bool has_arrow = true;
    bool both_ways = false;  ///< An arrow at each end.
    bool is_aside = false;   ///< It is dashed, and has no say in where its nodes stand.
  };

  std::vector<Node> nodes;  ///< In SVG, the third has the id `node-2`.
  std::vector<Edge> edges;
  std::vector<std::string> groups;  ///< The titles of frames around nodes.
  std::vector<std::string> legend;
  bool left_to_right = false;
};

/// The bytes of a file. Too many edges to lay out are a LimitError, except in Dot.
std::string draw(const Graph& graph, Format format);

}  // namespace xqopt::render
