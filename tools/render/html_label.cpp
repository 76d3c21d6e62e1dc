#include "tools/render/html_label.h"

#include <fmt/core.h>

#include <algorithm>

namespace xqopt::render {
namespace {

// Heights in points. Graphviz stretches a table to fill its cell, which would tear a pattern's
// edges from their nodes; so every subtree is padded to the height of its tallest sibling.
constexpr int kPatternLine = 14;
constexpr int kStem = 15;
constexpr int kFork = 5;

std::string table(std::string_view rows, std::string_view attributes = "") {
  return fmt::format(R"(<TABLE BORDER="0" CELLSPACING="0" CELLPADDING="0"{}>{}</TABLE>)",
                     attributes, rows);
}

std::string cell(std::string_view content, std::string_view attributes = "") {
  return fmt::format("<TD{}>{}</TD>", attributes, content);
}

std::string row(std::string_view cells) { return fmt::format("<TR>{}</TR>", cells); }

std::string font(std::string_view html, double size, std::string_view colour) {
  return html.empty()
             ? ""
             : fmt::format(R"(<FONT POINT-SIZE="{}" COLOR="{}">{}</FONT>)", size, colour, html);
}

/// SVG viewers drop the spaces at the ends of a span.
std::string span_html(std::string_view text) {
  std::string html = escaped_for_graphviz(text);
  if (html.ends_with(' ')) html.replace(html.size() - 1, 1, "&#160;");
  if (html.starts_with(' ')) html.replace(0, 1, "&#160;");
  return html;
}

std::string reference_mark(size_t number) {
  constexpr size_t kCircled = 10;  // More are not in the common fonts.
  return number <= kCircled ? fmt::format("&#{};", 0x2775 + number) : fmt::format("#{}", number);
}

class BoxLabel {
 public:
  BoxLabel(const Box& box, const std::unordered_map<Term, size_t>& numbers)
      : box_(box), numbers_(numbers) {}

  std::string html(const Note* note) const {
    const bool is_named = is_name(box_.symbol);
    const std::string label = lines(wrap(box_.label, kLabelColumns), 11);
    std::string number;
    if (const auto found = numbers_.find(box_.term); found != numbers_.end()) {
      number = font(reference_mark(found->second) + "&#160;", 11, colours::kDependent);
    }
    const std::string symbol = escaped_for_graphviz(common_glyphs(box_.symbol));
    const char* ink = box_.outside ? colours::kInk : colours::kSymbol;
    const bool stacked = is_named && width(box_.label) + width(box_.symbol) > kLabelColumns * 2 / 3;
    std::string head;
    if (is_named) {
      head = cell(number + font("<B>" + symbol + "</B>", 11, ink) +
                  (stacked || label.empty() ? "" : font("&#160;", 11, ink) + label));
    } else {
      if (!number.empty()) head += cell(number, R"( ALIGN="RIGHT")");
      if (!symbol.empty()) {
        // Greek letters are told from Latin ones by their serifs.
        const bool is_greek = code_point(characters(box_.symbol).front()) >> 8 == 3;
        head += cell(fmt::format(R"(<FONT FACE="DejaVu {}">{}</FONT>)", is_greek ? "Serif" : "Sans",
                                 font(symbol, 19, ink)),
                     label.empty() ? "" : R"( ALIGN="RIGHT")");
      }
      if (!label.empty()) {
        head += cell(label, fmt::format(R"( ALIGN="LEFT" BALIGN="LEFT" CELLPADDING="2"{})",
                                        symbol.empty() ? "" : R"( VALIGN="BOTTOM")"));
      }
    }
    std::string rows = head.empty() ? "" : row(cell(table(row(head))));
    if (!label.empty() && stacked) rows += row(cell(label, R"( BALIGN="LEFT" CELLPADDING="1")"));
    if (!box_.patterns.empty()) {
      rows += row(cell(table(row(cell(forest(box_.patterns, false), R"( CELLPADDING="3")")),
                             R"( BGCOLOR="#ffffff")"),
                       R"( CELLPADDING="2")"));
    }
    if (note != nullptr) {
      rows += row(
          cell(font(escaped_for_graphviz(note->text), 9, colours::kNote), R"( CELLPADDING="1")"));
    }
    return table(rows.empty() ? row(cell("")) : rows);
  }

 private:
  std::string lines(const std::vector<Text>& all, double size) const {
    std::string html;
    for (const Text& line : all) {
      if (!html.empty()) html += "<BR/>";
      for (const Span& span : line) {
        if (span.style == Span::Style::Reference) {
          html += font(reference_mark(numbers_.at(box_.links[span.link].target)), size,
                       colours::kDependent);
        } else {
          html += font(span_html(span.text), size,
                       span.style == Span::Style::Quiet ? colours::kQuiet : colours::kInk);
        }
      }
    }
    return html;
  }

  static int label_height(const PatternNode& node) {
    return kPatternLine * std::max<int>(1, std::ssize(wrap(node.label, kPatternColumns)));
  }

  static int forest_height(const std::vector<PatternNode>& nodes, bool forks) {
    int tallest = 0;
    for (const PatternNode& node : nodes) tallest = std::max(tallest, tree_height(node));
    return tallest + (forks && nodes.size() > 1 ? kFork + 1 : 0);
  }

  static int tree_height(const PatternNode& node) {
    return (node.edge == PatternNode::Edge::None ? 0 : kStem) + label_height(node) +
           forest_height(node.children, true);
  }

  /// A vertical edge in the middle of its cell, with its mark to the right.
  static std::string stem(bool is_double, const std::string& mark, int height) {
    const int side = 4 + 10 * static_cast<int>(width(mark));
    const auto fixed = [&](int points, bool inked) {
      return fmt::format(R"( FIXEDSIZE="TRUE" WIDTH="{}" HEIGHT="{}"{})", points, height,
                         inked ? fmt::format(R"( BGCOLOR="{}")", colours::kInk) : "");
    };
    const std::string line = cell("", fixed(1, true));
    const std::string edge = is_double ? line + cell("", fixed(2, false)) + line : line;
    const std::string beside = cell(
        font(mark.empty() ? "" : "<B>" + escaped_for_graphviz(mark) + "</B>", 11, colours::kNote),
        fmt::format(R"( WIDTH="{}")", side));
    return table(row(cell("", fixed(side, false)) + edge + beside),
                 fixed(2 * side + (is_double ? 4 : 1), false));
  }

  /// The trees side by side; with `forks`, below a bar that joins them to their parent.
  std::string forest(const std::vector<PatternNode>& nodes, bool forks) const {
    forks = forks && nodes.size() > 1;
    const int height = forest_height(nodes, false);
    const auto half_bar = [](bool inked) {
      return cell(
          "", inked ? fmt::format(R"( HEIGHT="1" BGCOLOR="{}")", colours::kInk) : R"( HEIGHT="1")");
    };
    std::string cells;
    for (const PatternNode& node : nodes) {
      std::string rows;
      if (forks) {
        rows += row(
            cell(table(row(half_bar(&node != &nodes.front()) + half_bar(&node != &nodes.back())))));
      }
      if (node.edge != PatternNode::Edge::None) {
        rows += row(cell(stem(node.edge == PatternNode::Edge::Double, node.mark, kStem)));
      }
      std::string label = lines(wrap(node.label, kPatternColumns), 10);
      if (node.emphasized && !label.empty()) label = "<B>" + label + "</B>";
      const std::string margin = cell("", R"( WIDTH="4")");
      rows += row(cell(table(row(margin + cell(label) + margin)),
                       fmt::format(R"( HEIGHT="{}")", label_height(node))));
      if (!node.children.empty()) rows += row(cell(forest(node.children, true)));
      if (const int rest = height - tree_height(node); rest > 0) {
        rows += row(cell("", fmt::format(R"( HEIGHT="{}")", rest)));
      }
      cells += cell(table(rows));
    }
    return forks ? table(row(cell(stem(false, "", kFork))) + row(cell(table(row(cells)))))
                 : table(row(cells));
  }

  const Box& box_;
  const std::unordered_map<Term, size_t>& numbers_;
};

}  // namespace

std::string escaped_for_graphviz(std::string_view text) {
  std::string html;
  for (const char c : text) {
    switch (c) {
      case '&': html += "&amp;"; break;
      case '<': html += "&lt;"; break;
      case '>': html += "&gt;"; break;
      case '"': html += "&quot;"; break;
      case ']': html += "&#93;"; break;  // Graphviz's label lexer stumbles over a lone one.
      case '\\': html += "\\\\"; break;  // Or `\N` would be the node's name.
      default: html += c;
    }
  }
  return html;
}

std::string box_label(const Box& box, const std::unordered_map<Term, size_t>& numbers,
                      const Note* note) {
  return BoxLabel(box, numbers).html(note);
}

std::vector<std::string> caption_lines(const Panel& panel) {
  std::vector<std::string> lines;
  for (const std::string& caption : panel.captions) {
    for (const Text& line : wrap({{printable(caption)}}, kLabelColumns + 10)) {
      lines.push_back(plain(line));
    }
  }
  return lines;
}

std::string panel_label(const Panel& panel, size_t height) {
  const std::string title =
      "<B>&#160;" + escaped_for_graphviz(printable(panel.title)) + "&#160;</B>";
  std::string rows = row(cell(font(title, 15, colours::kInk), R"( CELLPADDING="3")"));
  std::vector<std::string> lines = caption_lines(panel);
  lines.resize(std::max(lines.size(), height), "\u00A0");
  for (const std::string& line : lines) {
    rows += row(cell(font(escaped_for_graphviz(line), 10, "#56616e")));
  }
  return table(rows);
}

std::string legend_label(const std::vector<std::string>& entries) {
  std::string html;
  for (const std::string& entry : entries) {
    html += (html.empty() ? "" : "<BR/>") + escaped_for_graphviz(entry);
  }
  return table(row(cell(font(html, 10, colours::kQuiet), R"( BALIGN="LEFT")")));
}

}  // namespace xqopt::render
