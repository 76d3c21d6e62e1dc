#include "tools/render/picture.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/base/error.h"
#include "tools/render/diagram.h"
#include "tools/render/graphviz.h"
#include "tools/render/html_label.h"
#include "tools/render/rows.h"

namespace xqopt::render {
namespace {

constexpr const char* kFormatNames[] = {"dot", "svg", "png", "pdf"};
/// Past this many boxes the layout trades looks for speed.
constexpr size_t kManyBoxes = 400;
constexpr size_t kMostBoxesLaidOut = 6000;
constexpr size_t kMostBoxes = 300'000;
/// The points that a panel's frame adds to its width.
constexpr size_t kPanelMargin = 40;

/// An estimate, in points.
size_t caption_width(const Panel& panel) {
  size_t widest = 2 * width(panel.title);  // The title has larger letters.
  for (const std::string& line : caption_lines(panel)) widest = std::max(widest, width(line));
  return 5 * widest;
}

class Picture : Graphviz {
 public:
  Picture() : Graphviz("plan") {}

  void add(const Panel& panel, size_t caption_height) {
    Agraph_t* cluster = agsubg(graph(), fmt::format("cluster_{}", panels_.size()).data(), 1);
    set_attributes(cluster, {{"style", "rounded"},
                             {"color", "#ccd3db"},
                             {"margin", "14"},
                             {"labelloc", "t"},
                             {"labeljust", "c"}});
    set_html_label(cluster, panel_label(panel, caption_height));
    const std::vector<const Box*> boxes = diagrams_.boxes(panel.plan);
    if (size_ + boxes.size() > kMostBoxes) refuse(kMostBoxes);
    const auto numbers = reference_numbers(boxes);
    std::unordered_set<const Box*> changed;
    if (panel.before) changed = diagrams_.differences(panel.plan, panel.before);
    std::unordered_map<const Box*, Agnode_t*> nodes;
    const auto node_of = [&](const Box& box) {
      Agnode_t*& node = nodes[&box];
      if (node != nullptr && !box.repeated) return node;
      node = agnode(cluster, fmt::format("n{}", size_++).data(), 1);
      const auto note = box.repeated ? panel.notes.end() : panel.notes.find(box.term);
      const Note* measured = note == panel.notes.end() ? nullptr : &note->second;
      set_html_label(node, box_label(box, numbers, measured));
      style(node, box, changed.contains(&box), measured);
      return node;
    };
    Agnode_t* const root = node_of(*boxes.front());
    Extent extent = extent_of(boxes, diagrams_);
    extent.width = std::max(extent.width, caption_width(panel)) + kPanelMargin;
    panels_.push_back({root, root, extent});
    const bool is_tree = shared_boxes(boxes, diagrams_).empty();
    for (const Box* box : boxes) {
      for (const Link& link : box->links) {
        Agedge_t* edge =
            agedge(cluster, nodes.at(box), node_of(diagrams_.box(link.target)), nullptr, 1);
        if (box == extent.above_lowest) panels_.back().lowest = aghead(edge);
        if (link.dependent) {
          set_attributes(edge, {{"style", "dashed"}, {"color", colours::kDependent}});
          explain("dashed edge: a dependent input, evaluated for its operator's tuples");
        } else {
          set_attributes(edge, {{"weight", "4"}});
        }
        // Around shared subplans the layout cannot always keep the inputs in order.
        if (!is_tree && !link.numbered && box->links.size() > 1 && !box->links[1].numbered) {
          const auto position = &link - box->links.data() + 1;
          set_attributes(edge, {{"taillabel", std::to_string(position)},
                                {"labelangle", position == 1 ? "30" : "-30"}});
          explain("1, 2 at an edge: the first and the second input");
        }
      }
    }
  }

  std::string finish(Format format) {
    std::vector<size_t> widths;
    for (const DrawnPanel& panel : panels_) widths.push_back(panel.extent.width);
    const size_t columns = columns_for(widths);
    if (columns > 1 && columns < panels_.size()) {
      explain("the panels run from left to right, row by row");
    }
    if (!legend_.empty()) {
      set_html_label(graph(), legend_label(legend_));
      set_attributes(graph(), {{"labelloc", "b"}, {"labeljust", "l"}});
    }
    if (size_ > kManyBoxes) {
      set_attributes(graph(), {{"nslimit", "2"}, {"mclimit", "0.3"}, {"splines", "line"}});
    }
    if (format == Format::Dot) {
      hang_rows(columns);
    } else if (size_ > kMostBoxesLaidOut) {
      refuse(kMostBoxesLaidOut);
    } else if (panels_.size() > 1) {
      // Packing lays each panel out on its own, and puts them into a grid in their order.
      set_attributes(graph(), {{"pack", "10"}, {"packmode", fmt::format("array_ti{}", columns)}});
    }
    return write(format);
  }

 private:
  struct DrawnPanel {
    Agnode_t* root;
    Agnode_t* lowest;
    Extent extent;
  };

  [[noreturn]] static void refuse(size_t most) {
    throw LimitError(
        fmt::format("the picture would have more than {} boxes; write a page with -o FILE.html, or "
                    "a file a stage with -o DIR/",
                    most));
  }

  void explain(const std::string& entry) {
    if (std::ranges::count(legend_, entry) == 0) legend_.push_back(entry);
  }

  void style(Agnode_t* node, const Box& box, bool changed, const Note* note) {
    constexpr size_t kLongestTooltip = 1500;
    const std::string name = box.term.is_apply() ? box.term.op().name : "";
    std::string text = name + " " + box.full_label;
    std::ranges::replace(text, '\n', ' ');
    const std::vector<Text> tip = wrap({{printable(text)}}, kLongestTooltip);
    set_attributes(node, {{"tooltip", tip.empty() ? " " : tooltip_text(plain(tip.front()))}});
    // The left input stays on the left.
    if (box.links.size() > 1) set_attributes(node, {{"ordering", "out"}});
    if (box.symbol.empty() || box.term.children().empty()) {
      set_attributes(node, {{"fillcolor", "#ffffff"}});
    }
    if (box.term.children().empty() && !box.symbol.empty()) {
      set_attributes(node, {{"color", "#ffffff"}, {"margin", "0.03,0"}, {"height", "0.2"}});
    }
    if (changed) {
      set_attributes(node, {{"fillcolor", "#fff1c2"}, {"color", "#dd9a0b"}, {"penwidth", "1.8"}});
      explain("yellow: changed by the stage's rules");
    }
    if (box.outside) {
      set_attributes(node, {{"fillcolor", "#d9d9d9"}});
      if (!changed) set_attributes(node, {{"color", "#8c8c8c"}});
      explain("grey: left outside the algebra");
    }
    if (constexpr double kCostly = 0.15; note != nullptr && note->share >= kCostly) {
      set_attributes(node, {{"color", colours::kNote},
                            {"penwidth", fmt::format("{:.1f}", 1.5 + 2.5 * note->share)}});
      explain("red border: much of the time is spent here");
    }
    for (const std::string& entry : box.legends) explain(entry);
  }

  /// Graphviz can pack panels into rows, but keeps their order only for a graph that was built in
  /// memory. So in a DOT file, each panel hangs by an invisible edge from the one above it, and the
  /// edge is long enough to pass the tallest panel of that row.
  void hang_rows(size_t columns) {
    for (size_t i = columns; i < panels_.size(); ++i) {
      const DrawnPanel& above = panels_[i - columns];
      size_t tallest = 0;
      for (const DrawnPanel& panel :
           std::span(panels_).subspan((i / columns - 1) * columns, columns)) {
        tallest = std::max(tallest, panel.extent.levels);
      }
      set_attributes(agedge(graph(), above.lowest, panels_[i].root, nullptr, 1),
                     {{"style", "invis"},
                      {"weight", "0"},
                      {"minlen", std::to_string(tallest - above.extent.levels + 1)}});
    }
  }

  Diagrams diagrams_;
  std::vector<DrawnPanel> panels_;
  size_t size_ = 0;
  std::vector<std::string> legend_;
};

}  // namespace

std::string title_of(const Signature& signature) {
  const auto title = signature.attributes.find("title");
  return title == signature.attributes.end() || title->second.empty() ? signature.name
                                                                      : title->second.front();
}

std::vector<Panel> stage_panels(std::span<const Stage> stages) {
  std::vector<Panel> panels;
  for (const Stage& stage : stages) {
    std::string rules;
    for (const auto& [name, count] : stage.rules) {
      rules +=
          (rules.empty() ? "" : ", ") + name + (count > 1 ? fmt::format("\u00A0×{}", count) : "");
    }
    const Term before = panels.empty() ? Term() : panels.back().plan;
    panels.push_back({stage.title,
                      {panels.empty() ? title_of(*stage.plan.signature) : rules},
                      stage.plan.root,
                      before});
  }
  return panels;
}

std::optional<Format> find_format(std::string_view extension) {
  const auto* found = std::ranges::find(kFormatNames, extension);
  if (found == std::end(kFormatNames)) return std::nullopt;
  return static_cast<Format>(found - std::begin(kFormatNames));
}

std::string_view format_name(Format format) { return kFormatNames[static_cast<size_t>(format)]; }

std::string draw(std::span<const Panel> panels, Format format) {
  Picture picture;
  size_t caption_height = 0;
  for (const Panel& panel : panels) {
    caption_height = std::max(caption_height, caption_lines(panel).size());
  }
  for (const Panel& panel : panels) picture.add(panel, caption_height);
  return picture.finish(format);
}

}  // namespace xqopt::render
