#pragma once

#include <string>
#include <vector>

#include "algebra/term/term.h"
#include "tools/render/text.h"

// What pictures, LaTeX and the page all show: a plan as boxes, with scalar expressions as text.

namespace xqopt::render {

struct PatternNode {
  enum class Edge : uint8_t { None, Single, Double };

  Text label;
  Edge edge = Edge::None;  ///< To its parent.
  std::string mark;        ///< Beside the edge.
  bool emphasized = false;
  std::vector<PatternNode> children;
};

/// An edge to the box of an operand.
struct Link {
  Term target;
  bool dependent = false;
  bool numbered = false;  ///< The text refers to it. Otherwise it is a plain input.
};

struct Box {
  Term term;
  std::string symbol;  ///< Empty for an expression, which is all label.
  Text label;          ///< Shortened if it is long.
  std::string full_label;
  std::vector<PatternNode> patterns;
  std::vector<Link> links;           ///< Plain inputs first.
  std::vector<std::string> legends;  ///< What the marks in its text mean.
  bool outside = false;
  /// A leaf that is drawn once for each use, since sharing it would only tangle the edges.
  bool repeated = false;
  size_t face = 0;  ///< A hash of what the box says, whatever its links lead to.
};

/// The widths at which labels are wrapped.
inline constexpr size_t kLabelColumns = 42;
inline constexpr size_t kPatternColumns = 26;

/// The box for `term`, with a label of about `most` characters at most.
Box make_box(const Term& term, size_t most);

/// A pattern on one line, as in `/site(/a, //b?)`.
Text pattern_text(const PatternNode& node);

/// Whether a symbol is a name such as `MapConcat`, and not a sign such as `σ`.
bool is_name(std::string_view symbol);

}  // namespace xqopt::render
