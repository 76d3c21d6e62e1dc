#include "tools/render/graph.h"

#include <fmt/core.h>

#include "runtime/base/error.h"
#include "tools/render/graphviz.h"
#include "tools/render/html_label.h"

namespace xqopt::render {
namespace {

/// Past this many edges the layout trades looks for speed.
constexpr size_t kManyEdges = 300;
constexpr size_t kMostEdgesLaidOut = 5000;

std::string lines_for_graphviz(std::string_view text) {
  std::string label;
  for (size_t end = 0; (end = text.find('\n')) != std::string_view::npos;) {
    label += escaped_for_graphviz(printable(text.substr(0, end))) + "\\n";
    text.remove_prefix(end + 1);
  }
  return label + escaped_for_graphviz(printable(text));
}

/// Without one, a browser would show the name of the node.
std::string tooltip_or_blank(const std::string& text) {
  return text.empty() ? " " : tooltip_text(printable(text));
}

void style_edge(Agedge_t* drawn, const Graph::Edge& edge) {
  const char* arrows = !edge.has_arrow ? "none" : edge.both_ways ? "both" : "forward";
  set_attributes(drawn, {{"dir", arrows}, {"tooltip", tooltip_or_blank(edge.tooltip)}});
  if (!edge.label.empty()) set_attributes(drawn, {{"label", lines_for_graphviz(edge.label)}});
  if (!edge.colour.empty()) set_attributes(drawn, {{"color", edge.colour}});
  if (edge.is_aside) set_attributes(drawn, {{"style", "dashed"}, {"constraint", "false"}});
}

}  // namespace

std::string draw(const Graph& graph, Format format) {
  if (format != Format::Dot && graph.edges.size() > kMostEdgesLaidOut) {
    throw LimitError(fmt::format("the picture would have more than {} edges", kMostEdgesLaidOut));
  }
  Graphviz picture("graph");
  picture.set_defaults(AGNODE, {{"fontsize", "11"}});
  picture.set_defaults(AGEDGE, {{"arrowsize", "0.6"}, {"penwidth", "1"}, {"constraint", "true"}});
  Agraph_t* const root = picture.graph();
  std::vector<Agraph_t*> frames;
  for (const std::string& title : graph.groups) {
    frames.push_back(agsubg(root, fmt::format("cluster_{}", frames.size()).data(), 1));
    set_attributes(frames.back(), {{"style", "rounded"},
                                   {"color", "#ccd3db"},
                                   {"labelloc", "t"},
                                   {"label", lines_for_graphviz(title)}});
  }
  std::vector<Agnode_t*> nodes;
  for (const Graph::Node& node : graph.nodes) {
    Agnode_t* const drawn =
        agnode(node.group ? frames[*node.group] : root, fmt::format("n{}", nodes.size()).data(), 1);
    set_attributes(drawn, {{"id", fmt::format("node-{}", nodes.size())},
                           {"label", lines_for_graphviz(node.label)},
                           {"tooltip", tooltip_or_blank(node.tooltip)}});
    if (!node.fill.empty()) set_attributes(drawn, {{"fillcolor", node.fill}});
    if (!node.border.empty()) set_attributes(drawn, {{"color", node.border}, {"penwidth", "2"}});
    nodes.push_back(drawn);
  }
  for (const Graph::Edge& edge : graph.edges) {
    style_edge(agedge(root, nodes[edge.from], nodes[edge.to], nullptr, 1), edge);
  }
  if (graph.left_to_right) set_attributes(root, {{"rankdir", "LR"}, {"nodesep", "0.12"}});
  if (graph.edges.size() > kManyEdges) {
    set_attributes(root, {{"nslimit", "2"}, {"mclimit", "0.3"}, {"splines", "line"}});
  }
  if (!graph.legend.empty()) {
    set_html_label(root, legend_label(graph.legend));
    set_attributes(root, {{"labelloc", "b"}, {"labeljust", "l"}});
  }
  return picture.write(format);
}

}  // namespace xqopt::render
