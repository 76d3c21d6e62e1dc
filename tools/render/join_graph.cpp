#include "tools/render/join_graph.h"

#include <fmt/core.h>

#include <algorithm>
#include <boost/range/iterator_range.hpp>

#include "algebra/term/printer.h"
#include "rules/engine/ordering/enumerator.h"
#include "tools/render/box.h"

namespace xqopt::render {
namespace {

constexpr size_t kLongestOrder = 120;

std::string condition_text(const Term& condition) {
  return condition.is_word() ? condition.text()
                             : plain(make_box(condition, 2 * kLabelColumns).label);
}

std::string order_text(const ordering::JoinChoice& choice) {
  std::vector<std::string> parts;
  for (size_t i = 0; i < num_vertices(choice.graph); ++i) parts.push_back(choice.graph[i].name);
  for (const auto& [left, right] : choice.order.joins) {
    parts.push_back(fmt::format("({} ⋈ {})", parts[left], parts[right]));
  }
  if (parts.back().size() > kLongestOrder) {
    return fmt::format("{} inputs", num_vertices(choice.graph));
  }
  return parts.back().substr(1, parts.back().size() - 2);
}

void add_choice(const ordering::JoinChoice& choice, Graph& picture) {
  const ordering::JoinGraph& graph = choice.graph;
  const size_t first = picture.nodes.size();
  for (size_t i = 0; i < num_vertices(graph); ++i) {
    picture.nodes.push_back({.label = fmt::format("{}\n{:.0f} row{}", graph[i].name, graph[i].rows,
                                                  graph[i].rows < 1.5 ? "" : "s"),
                             .tooltip = to_line(graph[i].term, 300),
                             .group = picture.groups.size()});
  }
  picture.groups.push_back(order_text(choice) + (choice.is_sampled ? "" : ", by guesses"));
  const std::vector<std::vector<size_t>> below = ordering::inputs_below(choice.order);
  for (const auto edge : boost::make_iterator_range(edges(graph))) {
    const size_t one = source(edge, graph);
    const size_t other = target(edge, graph);
    const auto meeting = std::ranges::find_if(below, [&](const std::vector<size_t>& inputs) {
      return std::ranges::count(inputs, one) + std::ranges::count(inputs, other) == 2;
    });
    std::string label;
    for (const Term& condition : graph[edge].conditions) {
      label += "  " + condition_text(condition) + "  \n";
    }
    label +=
        fmt::format("join {}, keeps 1 in {:.0f}", meeting - below.begin() - num_vertices(graph) + 1,
                    1 / graph[edge].selectivity);
    picture.edges.push_back(
        {.from = first + one, .to = first + other, .label = label, .has_arrow = false});
  }
}

}  // namespace

Graph join_graph(std::span<const std::shared_ptr<const ordering::JoinChoice>> choices) {
  Graph picture;
  for (const auto& choice : choices) add_choice(*choice, picture);
  picture.legend = {choices.empty() ? "No join of three or more inputs was ordered."
                                    : "Rows are estimated after an input's own conditions. Joins "
                                      "are numbered from the innermost."};
  return picture;
}

}  // namespace xqopt::render
