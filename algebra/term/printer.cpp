#include "algebra/term/printer.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <unordered_set>

#include "runtime/base/stack.h"

namespace xqopt {
namespace {

constexpr size_t kLineWidth = 100;
/// Deeper levels are indented no further, so that the text stays linear in the plan.
constexpr size_t kDeepestIndent = 80;

std::string quoted(std::string_view text, char quote) {
  std::string result(1, quote);
  for (const char c : text) {
    if (c == '\n' || c == '\r' || c == '\t') {
      result += c == '\n' ? "\\n" : c == '\r' ? "\\r" : "\\t";
      continue;
    }
    if (c == quote || c == '\\') result += '\\';
    result += c;
  }
  return result + quote;
}

bool starts_name(unsigned char c) { return std::isalpha(c) != 0 || c == '_' || c >= 0x80; }
bool continues_name(unsigned char c) { return starts_name(c) || std::isdigit(c) != 0 || c == '-'; }

bool is_plain_name(std::string_view text) {
  // No-break spaces and typographic quotes are not ASCII, but the lexer does not take them for
  // letters.
  return !text.empty() && starts_name(text.front()) && std::ranges::all_of(text, continues_name) &&
         text.find("\xC2\xA0") == std::string_view::npos &&
         text.find("\xE2\x80") == std::string_view::npos;
}

/// Whether the lexer reads `text` back as one word. It may say no when in doubt.
bool is_bare_word(std::string_view text) {
  static constexpr std::array<std::string_view, 11> kSymbols = {
      "=", "!=", "<", "<=", ">", ">=", "<<", ">>", "+", "-", "*"};
  static constexpr std::array<std::string_view, 9> kKinds = {
      "node",          "text", "comment",       "element",
      "attribute",     "item", "document-node", "processing-instruction",
      "empty-sequence"};
  if (std::ranges::count(kSymbols, text) > 0) return true;
  if (text.empty() || text == "_") return false;
  if (text.starts_with("*:")) return is_plain_name(text.substr(2));
  if (text.starts_with("Q{") && text.ends_with("}*")) {
    return text.find_first_of("{}\n\r", 2) == text.size() - 2;
  }
  const bool has_occurrence = std::string_view("?*+").find(text.back()) != std::string_view::npos;
  if (has_occurrence) text.remove_suffix(1);
  if (const size_t open = text.find('('); open != std::string_view::npos) {
    const std::string_view inside = text.substr(open + 1);
    return std::ranges::count(kKinds, text.substr(0, open)) > 0 && inside.ends_with(')') &&
           inside.find_first_of("()\n") == inside.size() - 1;
  }
  if (text.starts_with("Q{")) {
    const size_t close = text.find_first_of("{}\n\r", 2);
    if (close == std::string_view::npos || text[close] != '}') return false;
    text.remove_prefix(close + 1);
  }
  const size_t colon = text.find(':');
  return is_plain_name(text.substr(0, colon)) &&
         (colon == std::string_view::npos || is_plain_name(text.substr(colon + 1)));
}

std::string atom_text(const Term& atom) {
  const std::string& text = atom.text();
  switch (atom.kind()) {
    case Term::Kind::Word: return is_bare_word(text) ? text : quoted(text, '`');
    case Term::Kind::Variable: return '$' + (is_plain_name(text) ? text : quoted(text, '`'));
    case Term::Kind::String: return quoted(text, '"');
    default: return text;
  }
}

class Printer {
 public:
  std::string text;
  std::unordered_map<Term, std::string> labels;  ///< Shared subplans, printed by name.
  const Signature* reader = nullptr;             ///< What the names will be looked up in.

  /// Stops once the text has `limit` bytes.
  void line(const Term& term, size_t limit) {
    if (text.size() > limit) return;
    check_stack();
    if (const auto label = labels.find(term); label != labels.end()) {
      text += label->second;
    } else if (term.is_list()) {
      line_group("[]", term.children(), limit);
      if (term.children().empty()) text += "[]";
    } else if (term.is_apply()) {
      operator_name(term.op());
      line_group("[]", term.statics(), limit);
      line_group("{}", term.dependents(), limit);
      line_group("()", term.inputs(), limit);
    } else {
      text += atom_text(term);
    }
  }

  void block(const Term& term, size_t indent) {
    if (try_to_fit([&](size_t limit) { line(term, limit); })) return;
    if (!term.is_apply() || labels.contains(term)) return line(term, SIZE_MAX);
    operator_name(term.op());
    block_group("[]", term.statics(), indent, false);
    block_group("{}", term.dependents(), indent, false);
    block_group("()", term.inputs(), indent, true);
  }

 private:
  void operator_name(const Operator& op) {
    if (reader != nullptr && !op.is_users && reader->find_of(true, op.name) != nullptr) {
      text += kShippedPrefix;
    }
    text += op.name;
  }

  template <class Print>
  bool try_to_fit(Print print) {
    const size_t start = text.size();
    const size_t limit = text.rfind('\n') + 1 + kLineWidth;
    print(limit);
    if (text.size() <= limit) return true;
    text.resize(start);
    return false;
  }

  void line_group(std::string_view brackets, Term::Span operands, size_t limit) {
    if (operands.empty()) return;
    text += brackets[0];
    for (const Term& operand : operands) {
      if (text.size() > limit) return;
      if (&operand != operands.data()) text += ", ";
      line(operand, limit);
    }
    text += brackets[1];
  }

  void block_group(std::string_view brackets, Term::Span operands, size_t indent, bool is_last) {
    if (operands.empty()) return;
    const auto one_line = [&](size_t limit) { line_group(brackets, operands, limit); };
    if (!is_last && try_to_fit(one_line)) return;
    text += brackets[0];
    for (const Term& operand : operands) {
      if (&operand != operands.data()) text += ',';
      new_line(indent + 2);
      block(operand, indent + 2);
    }
    if (!is_last) new_line(indent);
    text += brackets[1];
  }

  void new_line(size_t indent) { text.append("\n").append(std::min(indent, kDeepestIndent), ' '); }
};

/// The subplans worth a label: large, and used more than once. Children come first.
std::vector<Term> shared_subplans(const Term& root) {
  constexpr uint32_t kSmallestShared = 8;
  TermNotes<uint32_t> parents;
  std::vector<Term> shared;
  for_each_subterm(root, [&](const Term& term) {
    for (const Term& child : term.children()) {
      if (child.size() >= kSmallestShared && ++parents[child] == 2) shared.push_back(child);
    }
  });
  std::ranges::stable_sort(shared, {}, &Term::depth);
  return shared;
}

std::string labelled_text(const Term& term, const Signature* reader) {
  Printer printer{.reader = reader};
  for (const Term& shared : shared_subplans(term)) {
    const std::string label = fmt::format("@{}", printer.labels.size() + 1);
    printer.text += label + " := ";
    printer.block(shared, 0);
    printer.text += '\n';
    printer.labels.emplace(shared, label);
  }
  printer.block(term, 0);
  return printer.text;
}

}  // namespace

std::string to_line(const Term& term, size_t most) {
  Printer printer;
  printer.line(term, most);
  if (printer.text.size() <= most) return printer.text;
  while (most > 0 && (static_cast<unsigned char>(printer.text[most]) & 0xC0) == 0x80) --most;
  return printer.text.substr(0, most) + "...";
}

std::string to_text(const Term& term) { return labelled_text(term, nullptr); }

std::string to_text(const Term& term, const Signature& signature) {
  return labelled_text(term, &signature);
}

std::string to_text(const Term& term, const std::function<std::string(const Term&)>& abbreviate) {
  Printer printer;
  for_each_subterm(term, [&](const Term& part) {
    if (std::string label = abbreviate(part); !label.empty()) {
      printer.labels.emplace(part, std::move(label));
    }
  });
  printer.block(term, 0);
  return printer.text;
}

std::string to_text(const Plan& plan) {
  std::string imports;
  std::unordered_set<const Operator*> seen;
  for_each_subterm(plan.root, [&](const Term& term) {
    if (!term.is_apply() || !term.op().expand || !seen.insert(&term.op()).second) return;
    if (term.op().has_trait("prelude")) return;
    const std::string line = "import " + quoted(term.op().range.source->name, '"') + "\n";
    if (imports.find(line) == std::string::npos) imports += line;
  });
  // A user's operator hides a shipped one only in a plan that imports it.
  const std::string& file = plan.signature->file;
  return fmt::format("algebra {}\n{}{}\n{}\n", plan.signature->name,
                     file.empty() ? "" : "import " + quoted(file, '"') + "\n", imports,
                     labelled_text(plan.root, imports.empty() ? nullptr : plan.signature.get()));
}

}  // namespace xqopt
