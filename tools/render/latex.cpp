#include "tools/render/latex.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "runtime/base/stack.h"
#include "tools/render/diagram.h"
#include "tools/render/presentation.h"

namespace xqopt::render {
namespace {

// Widths, in characters of a subscript.
constexpr size_t kEquationColumns = 104;
constexpr size_t kSubscriptColumns = 72;
constexpr size_t kNameColumns = 5;

/// Pairs of a sign and its LaTeX, in math mode.
constexpr std::string_view kLatexSigns =
    R"( α\alpha β\beta γ\gamma δ\delta ε\varepsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa λ\lambda)"
    R"( μ\mu ν\nu ξ\xi π\pi ρ\rho ϱ\varrho σ\sigma τ\tau υ\upsilon φ\varphi χ\chi ψ\psi ω\omega)"
    R"( Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega ℜ\Re)"
    R"( 𝔄\mathfrak{A} □\square ×\times ⋈\bowtie ⋉\ltimes ⋊\rtimes ▷\triangleright ∃\exists)"
    R"( ◁\triangleleft ⟕{\sqsupset}\mkern-5mu{\bowtie} ⟖{\bowtie}\mkern-5mu{\sqsubset} ∀\forall)"
    R"( ⟗{\sqsupset}\mkern-5mu{\bowtie}\mkern-5mu{\sqsubset} ∪\cup ∩\cap ⊎\uplus ∖\setminus −-)"
    R"( ∧\wedge ∨\vee ¬\neg ∈\in ∉\notin ⊂\subset ⊆\subseteq ∅\emptyset ≠\neq ≤\leq ≥\geq ≡\equiv)"
    R"( ←\leftarrow →\rightarrow ↔\leftrightarrow ↓\downarrow ↑\uparrow ⇒\Rightarrow ↦\mapsto)"
    R"( ⟨\langle ⟩\rangle …\ldots ·\cdot ∘\circ ⊕\oplus ⊗\otimes ⊙\odot ⊚\circledcirc ÷\div)"
    R"( ⊛\circledast ⊔\sqcup ⊓\sqcap ⊤\top ⊥\bot ⌟\lrcorner ∞\infty ≪\ll ≫\gg ′\prime ∗\ast)"
    R"( ℘\wp •\bullet ↵\hookleftarrow )";
/// The letters that pdflatex can set with no further package.
constexpr std::string_view kLatexLetters =
    "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿČčĎďĚěŇňŘřŠšŤťŮůŽž";

std::string_view latex_sign(std::string_view sign) {
  const size_t at =
      sign.size() > 1 ? kLatexSigns.find(" " + std::string(sign)) : std::string_view::npos;
  if (at == std::string_view::npos) return {};
  const std::string_view rest = kLatexSigns.substr(at + 1 + sign.size());
  return rest.substr(0, rest.find(' '));
}

/// For a typewriter font, which has all of ASCII in its place.
std::string latex_text(std::string_view text) {
  std::string latex;
  std::string_view previous;
  for (const std::string_view character : characters(text)) {
    const char c = character[0];
    if (character == "\u00A0" || c == ' ') {
      // TeX would merge two spaces, and widen one after punctuation.
      latex += latex.find_last_of(" .:;?!") + 1 == latex.size() ? "\\ " : " ";
    } else if (character == "–") {
      latex += '-';
    } else if (std::string_view("&#%").find(c) != std::string_view::npos) {
      latex += {'\\', c};
    } else if (std::string_view("\\{}_^~`$").find(c) != std::string_view::npos) {
      latex += fmt::format("\\symbol{{{}}}", c == '`' ? 18 : int{c});
    } else if (character.size() == 1 || kLatexLetters.find(character) != std::string_view::npos) {
      latex += character;
    } else if (character == "ᵈ" || character == "ᵒ") {
      // The letters of "ᵈᵈᵒ" share one command.
      const bool continues = previous == "ᵈ" || previous == "ᵒ";
      latex += continues ? "" : "\\textsuperscript{}";
      latex.insert(latex.size() - 1, character == "ᵈ" ? "d" : "o");
    } else if (const std::string_view sign = latex_sign(character); !sign.empty()) {
      latex += fmt::format("\\ensuremath{{{}}}", sign);
    } else {
      latex += fmt::format("\\&\\#x{:X};", static_cast<uint32_t>(code_point(character)));
    }
    previous = character;
  }
  return latex;
}

std::string typewriter(std::string_view text) { return "\\texttt{" + latex_text(text) + "}"; }

/// One plan. Shared subplans, nested blocks and what does not fit its line get equations of their
/// own.
class Equations {
 public:
  explicit Equations(const Term& root) : boxes_(diagrams_.boxes(root)) {
    numbers_ = reference_numbers(boxes_);
    for (const Term& shared : shared_boxes(boxes_, diagrams_)) numbers_[shared];
    measure(*boxes_.front());
    numbers_[root];
    for (size_t next = 0; const Box* box : boxes_) {
      if (numbers_.contains(box->term)) numbers_[box->term] = next++;
    }
  }

  std::string latex() {
    std::string lines;
    for (const Box* box : boxes_) {
      if (numbers_.contains(box->term)) {
        lines += fmt::format("{}  {} &= {}", lines.empty() ? "" : " \\\\\n", name(box->term),
                             formula(*box));
      }
    }
    return "\\begin{align*}\n" + lines + "\n\\end{align*}\n";
  }

  void add_legends_to(std::set<std::string>& legends) const {
    for (const Box* box : boxes_) legends.insert(box->legends.begin(), box->legends.end());
  }

 private:
  static std::vector<Text> label_lines(const Box& box) {
    std::vector<Text> lines = wrap(box.label, kSubscriptColumns);
    for (const PatternNode& pattern : box.patterns) {
      std::ranges::move(wrap(pattern_text(pattern), kSubscriptColumns), std::back_inserter(lines));
    }
    return lines;
  }

  static std::vector<Term> inputs(const Box& box) {
    std::vector<Term> plain;
    for (const Link& link : box.links) {
      if (!link.numbered) plain.push_back(link.target);
    }
    return plain;
  }

  static bool is_infix(const Box& box) { return inputs(box).size() == 2 && !is_name(box.symbol); }

  /// The width of the box's formula, after naming the inputs that would make it too wide.
  size_t measure(const Box& box) {
    if (const auto known = widths_.find(box.term); known != widths_.end()) return known->second;
    check_stack();
    size_t own = 0;
    for (const Text& line : label_lines(box)) own = std::max(own, width(line));
    own = (box.symbol.empty() ? own * 3 / 2 : own) + 2 * width(box.symbol) + 3;
    for (const Link& link : box.links) measure(diagrams_.box(link.target));
    const auto in_place = [&](const Term& input) {
      return numbers_.contains(input) ? kNameColumns : widths_.at(input);
    };
    std::vector<Term> widest = inputs(box);
    std::ranges::stable_sort(widest, std::greater(), in_place);
    for (const Term& input : widest) own += in_place(input);
    for (const Term& input : widest) {
      if (own <= kEquationColumns || in_place(input) <= 2 * kNameColumns) continue;
      own -= in_place(input) - kNameColumns;
      numbers_[input];
    }
    return widths_[box.term] = own;
  }

  std::string name(const Term& term) const { return fmt::format("e_{{{}}}", numbers_.at(term)); }

  std::string label(const Box& box) const {
    const std::vector<Text> lines = label_lines(box);
    std::string latex;
    for (const Text& line : lines) {
      if (!latex.empty()) latex += " \\\\\n      ";
      std::string run;
      for (const Span& span : line) {
        run += span.text;
        if (span.style != Span::Style::Reference) continue;
        latex += (run.empty() ? "" : typewriter(run)) + name(box.links[span.link].target);
        run.clear();
      }
      if (!run.empty()) latex += typewriter(run);
    }
    if (lines.size() <= 1) return latex;
    return box.symbol.empty() ? "\\begin{array}[t]{@{}l@{}}" + latex + "\\end{array}"
                              : "\\begin{subarray}{l}" + latex + "\\end{subarray}";
  }

  std::string formula(const Box& box) {
    const std::string text = label(box);
    const std::string head =
        box.symbol.empty() ? text
                           : latex_symbol(box.term.op()) + (text.empty() ? "" : "_{" + text + "}");
    const std::string shown = box.outside ? "\\boxed{" + head + "}" : head;
    std::vector<std::string> operands;
    for (const Term& input : inputs(box)) {
      const Box& operand = diagrams_.box(input);
      const bool enclosed = is_infix(box) && is_infix(operand);
      operands.push_back(numbers_.contains(input) ? name(input)
                         : enclosed               ? "(" + formula(operand) + ")"
                                                  : formula(operand));
    }
    if (is_infix(box)) return fmt::format("{} \\mathbin{{{}}} {}", operands[0], shown, operands[1]);
    std::string list;
    for (const std::string& operand : operands) list += (list.empty() ? "" : ", ") + operand;
    return list.empty() ? shown : shown + "(" + list + ")";
  }

  Diagrams diagrams_{4000};
  std::vector<const Box*> boxes_;
  std::unordered_map<Term, size_t> numbers_;
  std::unordered_map<Term, size_t> widths_;
};

}  // namespace

std::string latex_symbol(const Operator& op) {
  if (const std::string_view own = op.attribute("latex"); !own.empty()) {
    return fmt::format("{{{}}}", own);
  }
  const std::string& symbol = presentation_of(op).symbol;
  if (std::ranges::all_of(symbol, [](unsigned char c) {
        return c < 0x80 && (std::isalnum(c) != 0 || c == ' ' || c == '-');
      })) {
    return "\\textsf{" + symbol + "}";
  }
  std::string latex;
  for (const std::string_view character : characters(symbol)) {
    const std::string_view sign = latex_sign(character);
    latex += sign.empty() ? typewriter(character) : fmt::format("{{{}}}", sign);
  }
  return latex;
}

std::string to_latex(std::span<const Panel> panels) {
  std::string latex = R"(\documentclass{article}
\usepackage{amsmath,amssymb}
\usepackage[margin=15mm]{geometry}
\allowdisplaybreaks
\begin{document}
)";
  std::set<std::string> legends;
  for (const Panel& panel : panels) {
    std::string heading = panel.title;
    for (const std::string& caption : panel.captions) heading += "; " + caption;
    if (!heading.empty()) latex += "\n\\noindent" + typewriter(printable(heading)) + "\n";
    Equations equations(panel.plan);
    latex += equations.latex();
    equations.add_legends_to(legends);
  }
  for (const std::string& legend : legends) latex += "\n\\noindent" + typewriter(legend) + "\n";
  return latex + "\\end{document}\n";
}

}  // namespace xqopt::render
