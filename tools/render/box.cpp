#include "tools/render/box.h"

#include <algorithm>
#include <cctype>
#include <unordered_set>

#include "runtime/base/stack.h"
#include "tools/render/presentation.h"

namespace xqopt::render {
namespace {

constexpr size_t kLongestFullLabel = 4000;
constexpr size_t kLongestPatternLabel = 70;
constexpr size_t kMostPatternNodes = 150;
constexpr int kDeepestPattern = 24;
constexpr int kAnyNesting = 1 << 20;

/// Where an operand stands within its box.
struct Position {
  bool dependent = false;
  bool is_static = false;
  int nesting = 0;  ///< How many brackets enclose it.
  int weakest = 0;  ///< The lowest precedence that needs no parentheses here.

  Position within(const Parameter& parameter) const {
    return {dependent || parameter.group == Group::Dependent, parameter.group == Group::Static,
            nesting};
  }
};

bool is_pattern(const Term& term) {
  return term.is_apply() && !presentation_of(term.op()).pattern_node.empty();
}

/// How an application is written within text; null if it needs a box.
const Template* inline_template(const Term& term, bool is_static) {
  const Presentation& shown = presentation_of(term.op());
  if (const Template* pieces = shown.inline_text.choose(term)) return pieces;
  const bool fits = !shown.has_clauses && shown.is_scalar && !term.op().has_trait("outside");
  return is_static || fits ? &shown.default_inline : nullptr;
}

std::string_view markup_of(const Term& term) {
  return term.is_apply() ? term.op().attribute("markup") : "";
}

std::string string_literal(std::string_view text) {
  std::string literal = "\"";
  for (const char c : text) literal.append(c == '"' ? 2 : 1, c);
  return literal + '"';
}

/// `text` with one line feed for each run of white space that has any.
std::string without_indentation(std::string_view text) {
  constexpr std::string_view kSpace = " \t\r\n";
  std::string kept;
  while (!text.empty()) {
    const size_t spaces = std::min(text.find_first_not_of(kSpace), text.size());
    const std::string_view run = text.substr(0, std::max<size_t>(spaces, 1));
    kept += run.find('\n') == std::string_view::npos ? run : "\n";
    text.remove_prefix(run.size());
  }
  return kept;
}

/// For a variable, a number or a word.
std::string atom_label(const Term& atom) {
  std::string_view text = atom.text();
  // A name that has a prefix needs no URI to be recognized.
  const size_t close = text.starts_with("Q{") ? text.find('}') : std::string_view::npos;
  if (text.find(':', close) != std::string_view::npos) text.remove_prefix(close + 1);
  return (atom.is_variable() ? "$" : "") + printable(text);
}

std::string abbreviated_axis(const std::string& axis) {
  if (axis == "child") return "";
  if (axis == "attribute") return "@";
  return axis == "descendant" ? "/" : axis + "::";
}

/// Writes one label. What does not fit is left out, but its blocks keep their references.
class LabelWriter {
 public:
  LabelWriter(Box& box, std::vector<Term>& patterns, size_t most, int deepest)
      : box_(box), patterns_(patterns), most_(most), deepest_(deepest) {}

  bool is_cut() const { return cut_; }

  /// With `inputs_apart`, the inputs that the template does not name are left to the caller.
  Text write(const Term& term, const Template& pieces, Position at, bool inputs_apart) {
    fill(term, pieces, at, inputs_apart);
    if (cut_) append(text_, "…");
    for (const size_t link : unseen_) {
      if (!text_.empty()) append(text_, " ");
      text_.push_back({"", Span::Style::Reference, link});
    }
    return std::move(text_);
  }

  Text write(const Term& atom) {
    put_atom(atom);
    if (cut_) append(text_, "…");
    return std::move(text_);
  }

  static bool names(const Template& pieces, int parameter) {
    return std::ranges::any_of(pieces, [&](const Piece& piece) {
      return piece.operands.parameter == parameter || piece.partners.parameter == parameter;
    });
  }

 private:
  void put(std::string_view more, Span::Style style = Span::Style::Plain) {
    if (cut_ || more.empty()) return;
    if (!separator_.empty()) put(std::exchange(separator_, {}));
    if (std::exchange(after_root_, false) && more.starts_with('/')) more.remove_prefix(1);
    if (quiet_ > 0) style = Span::Style::Quiet;
    for (const std::string_view character : characters(more.substr(0, 4 * most_ + 4))) {
      if ((cut_ = cut_ || length_++ >= most_)) return;
      append(text_, character, style);
    }
  }

  /// Writes a user's text, with a grey sign for each line feed.
  void put_text(std::string_view text) {
    for (size_t end = 0; !cut_ && (end = text.find('\n')) != std::string_view::npos;) {
      put(printable(text.substr(0, end)));
      put("↵", Span::Style::Quiet);
      explain("↵: a line break; in a constructor's text, with the white space around it");
      text.remove_prefix(end + 1);
    }
    put(printable(text));
  }

  void put_atom(const Term& atom) {
    if (atom.kind() == Term::Kind::String) return put_text(string_literal(atom.text()));
    put(atom_label(atom));
  }

  void explain(const std::string& legend) {
    if (!legend.empty() && std::ranges::count(box_.legends, legend) == 0) {
      box_.legends.push_back(legend);
    }
  }

  /// Separators wait for what follows, so that an empty operand leaves none behind.
  void separate(const std::string& separator, size_t length_at_start) {
    if (length_ > length_at_start) separator_ = separator;
  }

  size_t link_to(const Term& term, Position at) {
    const auto known = std::ranges::find_if(
        box_.links, [&](const Link& link) { return link.numbered && link.target == term; });
    if (known != box_.links.end()) return known - box_.links.begin();
    box_.links.push_back({term, at.dependent, true});
    return box_.links.size() - 1;
  }

  void refer(size_t link) {
    if (!separator_.empty()) put(std::exchange(separator_, {}));
    if (cut_) return unseen_.push_back(link);
    text_.push_back({"", Span::Style::Reference, link});
    after_root_ = false;
    ++length_;
  }

  /// Finds the blocks and patterns within a term that is not written.
  void pass_over(const Term& term, Position at) {
    if (!term.is_apply() || !passed_.insert(term).second) return;
    check_stack();
    if (is_pattern(term)) return patterns_.push_back(term);
    if (inline_template(term, at.is_static) == nullptr) return unseen_.push_back(link_to(term, at));
    for (size_t i = 0; i < term.children().size(); ++i) {
      pass_over(term[i], at.within(parameter_of(term, i)));
    }
  }

  void elide(const Term& term, Position at) {
    const size_t before = unseen_.size();
    put("…");
    pass_over(term, at);
    if (cut_) return;
    for (size_t i = before; i < unseen_.size(); ++i) refer(unseen_[i]);
    unseen_.resize(std::min(unseen_.size(), before));
  }

  void operand(const Term& term, Position at) {
    constexpr size_t kMostVisits =
        50'000;  // Ends the unfolding of shared terms that write nothing.
    if (!term.is_apply()) return put_atom(term);
    cut_ = cut_ || ++visits_ > kMostVisits;
    if (cut_) return pass_over(term, at);
    check_stack();
    if (is_pattern(term)) return patterns_.push_back(term);
    const Template* pieces = inline_template(term, at.is_static);
    if (pieces == nullptr) return refer(link_to(term, at));
    if (at.nesting > deepest_) return elide(term, at);
    const bool enclosed = presentation_of(term.op()).precedence_of(term) < at.weakest;
    const int outside = term.op().has_trait("outside") ? 1 : 0;
    quiet_ += outside;
    if (enclosed) put("(");
    fill(term, *pieces, at, false);
    if (enclosed) put(")");
    quiet_ -= outside;
    after_root_ = pieces->size() == 1 && pieces->front().text == "/";
  }

  void content(Term::Span operands, Position at, bool attributes) {
    bool in_tag = true;
    bool elided = false;
    for (const Term& part : operands) {
      in_tag = in_tag && markup_of(part) == "attribute";
      if (in_tag != attributes) continue;
      if (in_tag) put(" ");
      if (!in_tag && at.nesting > deepest_ && part.is_apply()) {
        std::exchange(elided, true) ? pass_over(part, at) : elide(part, at);
      } else if (part.kind() == Term::Kind::String) {
        put_text(without_indentation(part.text()));
      } else {
        const bool enclosed = !in_tag && markup_of(part) != "content";
        if (enclosed) put("{");
        operand(part, at);
        if (enclosed) put("}");
      }
    }
  }

  void hole(const Term& term, const Piece& piece, Position at) {
    const Term::Span operands = piece.operands.in(term);
    if (piece.kind == Piece::Kind::Attributes || piece.kind == Piece::Kind::Content) {
      return content(operands, at, piece.kind == Piece::Kind::Attributes);
    }
    const size_t start = length_;
    for (size_t i = 0; i < operands.size(); ++i) {
      separate(piece.text, start);
      if (piece.kind == Piece::Kind::Axis && operands[i].is_word()) {
        put(printable(abbreviated_axis(operands[i].text())));
      } else if (piece.kind == Piece::Kind::Bare && !operands[i].is_apply()) {
        put(printable(operands[i].text()));
      } else {
        operand(operands[i], at);
      }
      if (piece.kind != Piece::Kind::Pairs || i >= piece.partners.in(term).size()) continue;
      const Term& partner = piece.partners.in(term)[i];
      if (partner == operands[i]) continue;
      put(piece.glue);
      operand(partner, at.within(term.op().parameters[piece.partners.parameter]));
    }
    if (length_ > start) separator_.clear();
  }

  void fill(const Term& term, const Template& pieces, Position at, bool inputs_apart) {
    const Operator& op = term.op();
    explain(printable(op.attribute("legend")));
    const int precedence = presentation_of(op).precedence_of(term);
    const size_t start = length_;
    for (const Piece& piece : pieces) {
      if (piece.kind == Piece::Kind::Quiet) {
        put(piece.text, Span::Style::Quiet);
      } else if (piece.kind == Piece::Kind::Literal && piece.text == ", ") {
        separate(piece.text, start);
      } else if (piece.kind == Piece::Kind::Literal) {
        if (length_ > start && piece.text.starts_with(')')) separator_.clear();
        put(piece.text);
      } else {
        Position inner = at.within(op.parameters[piece.operands.parameter]);
        const bool is_first = &piece == &pieces.front();
        const bool is_last = &piece == &pieces.back();
        if (!is_first && !is_last) ++inner.nesting;
        if (precedence < Presentation::kPrimary && (is_first || is_last)) {
          inner.weakest = precedence + (is_last && precedence > 1 ? 1 : 0);
        }
        hole(term, piece, inner);
      }
    }
    if (length_ > start) separator_.clear();
    for (int index = 0; index < std::ssize(op.parameters); ++index) {
      const Parameter& parameter = op.parameters[index];
      if (names(pieces, index) || (inputs_apart && parameter.group == Group::Input)) continue;
      for (const Term& unnamed : operands_of(term, index)) pass_over(unnamed, at.within(parameter));
    }
  }

  Box& box_;
  std::vector<Term>& patterns_;
  size_t most_;
  int deepest_;
  Text text_;
  size_t length_ = 0;
  size_t visits_ = 0;
  bool cut_ = false;
  bool after_root_ = false;  // The text ends in the path `/`, which a step's own slash stands for.
  int quiet_ = 0;
  std::string separator_;
  std::vector<size_t> unseen_;  // Links that the text has no reference to yet.
  std::unordered_set<Term> passed_;
};

std::string word_of(const Alternatives& clause, const Term& term) {
  const Template* pieces = clause.choose(term);
  if (pieces == nullptr) return "";
  Box unused;
  std::vector<Term> patterns;
  Text text = LabelWriter(unused, patterns, kLongestPatternLabel, 0).write(term, *pieces, {}, true);
  std::erase_if(text, [](const Span& span) { return span.style == Span::Style::Reference; });
  std::string word = plain(text);
  return word.erase(word.find_last_not_of(' ') + 1);
}

PatternNode make_pattern(const Term& term, Box& box, int depth, size_t& count) {
  if (depth > kDeepestPattern || ++count > kMostPatternNodes) {
    return {{{"…"}}, PatternNode::Edge::Single};
  }
  const Presentation& shown = presentation_of(term.op());
  const Template* pieces = shown.pattern_node.choose(term);
  std::vector<Term> children;
  PatternNode node;
  node.label = LabelWriter(box, children, kLongestPatternLabel, kAnyNesting)
                   .write(term, pieces != nullptr ? *pieces : shown.default_label,
                          {.dependent = true}, false);
  node.emphasized = term.op().has_trait("emphasized");
  node.mark = word_of(shown.pattern_mark, term);
  const std::string axis = word_of(shown.pattern_edge, term);
  if (!axis.empty() || depth > 0) {
    const bool is_double = axis.starts_with("descendant") || axis == "ad";
    node.edge = is_double ? PatternNode::Edge::Double : PatternNode::Edge::Single;
  }
  if (axis == "attribute") {
    node.label.insert(node.label.begin(), {"@"});
  } else if (!axis.empty() && axis != "child" && axis != "pc" && axis != "descendant" &&
             axis != "ad") {
    node.label.insert(node.label.begin(),
                      {axis == "descendant-or-self" ? "self::" : axis + "::", Span::Style::Quiet});
  }
  for (const Term& child : children) {
    PatternNode made = make_pattern(child, box, depth + 1, count);
    if (made.children.empty() &&
        word_of(presentation_of(child.op()).pattern_edge, child) == "self") {
      // A test of the node itself reads as its predicate.
      append(node.label, " [");
      node.label.insert(node.label.end(), made.label.begin() + 1, made.label.end());
      append(node.label, "]");
    } else {
      node.children.push_back(std::move(made));
    }
    if (count > kMostPatternNodes) break;
  }
  return node;
}

/// Returns whether the label fits.
bool write_box(Box& box, size_t most, int deepest) {
  const Term& term = box.term;
  std::vector<Term> patterns;
  box.links.clear();
  box.patterns.clear();
  LabelWriter writer(box, patterns, most, deepest);
  if (!term.is_apply()) {
    box.label = writer.write(term);
  } else if (is_pattern(term)) {
    patterns.push_back(term);
  } else if (const Presentation& shown = presentation_of(term.op());
             const Template* expression =
                 shown.label.empty() ? shown.inline_text.choose(term) : nullptr) {
    box.label = writer.write(term, *expression, {}, false);
  } else {
    const Template* chosen = shown.label.choose(term);
    const Template& pieces = chosen != nullptr ? *chosen : shown.default_label;
    box.symbol = shown.symbol;
    for (int index = 0; index < std::ssize(term.op().parameters); ++index) {
      if (term.op().parameters[index].group != Group::Input || LabelWriter::names(pieces, index)) {
        continue;
      }
      for (const Term& input : operands_of(term, index)) box.links.push_back({input});
    }
    box.label = writer.write(term, pieces, {}, true);
  }
  size_t count = 0;
  for (const Term& pattern : patterns) {
    if (count <= kMostPatternNodes) box.patterns.push_back(make_pattern(pattern, box, 0, count));
  }
  return !writer.is_cut();
}

}  // namespace

Box make_box(const Term& term, size_t most) {
  Box box{term};
  write_box(box, std::max(most, kLongestFullLabel), kAnyNesting);
  box.full_label = plain(box.label);
  std::string face = box.symbol + '\n' + box.full_label;
  for (const PatternNode& pattern : box.patterns) face += '\n' + plain(pattern_text(pattern));
  box.face = std::hash<std::string>()(face);
  if (width(box.label) > most) {
    // The innermost brackets give up their content first.
    for (int deepest = 5; deepest > 0 && !write_box(box, most, deepest);) --deepest;
  }
  box.outside = term.is_apply() && term.op().has_trait("outside");
  box.repeated = box.links.empty() && (term.children().empty() || term.op().has_trait("repeated"));
  return box;
}

Text pattern_text(const PatternNode& node) {
  Text text;
  const auto add = [&](const Text& more) {
    for (const Span& span : more) {
      span.style == Span::Style::Reference ? text.push_back(span)
                                           : append(text, span.text, span.style);
    }
  };
  if (node.edge != PatternNode::Edge::None) {
    append(text, node.edge == PatternNode::Edge::Double ? "//" : "/");
  }
  if (!node.mark.empty()) append(text, "⟨" + node.mark + "⟩");
  add(node.label);
  const bool branches = node.children.size() > 1;
  if (node.children.size() == 1 && plain(text) == "/") {
    text.clear();  // The step brings its own slash.
  }
  for (const PatternNode& child : node.children) {
    if (branches) append(text, &child == &node.children.front() ? "(" : ", ");
    add(pattern_text(child));
  }
  if (branches) append(text, ")");
  return text;
}

bool is_name(std::string_view symbol) {
  return symbol.size() > 1 && std::isalpha(static_cast<unsigned char>(symbol[0])) != 0 &&
         std::isalpha(static_cast<unsigned char>(symbol[1])) != 0;
}

}  // namespace xqopt::render
