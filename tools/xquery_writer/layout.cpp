#include "tools/xquery_writer/layout.h"

#include <algorithm>
#include <span>

namespace xqopt::writer {
namespace {

constexpr size_t kShortText = 80;
/// Indenting a longer text at each level of a deep plan would take quadratic space.
constexpr size_t kLongestIndented = 50'000;

std::string on_indented_lines(const std::string& text) {
  if (text.size() > kLongestIndented) return '\n' + text;
  std::string result = "\n  ";
  for (const char c : text) {
    result += c;
    if (c == '\n') result += "  ";
  }
  return result;
}

using Escape = std::pair<std::string_view, std::string_view>;

std::string escaped(std::string_view value, std::span<const Escape> own) {
  // A parser would normalize these white space characters.
  static constexpr Escape kAlways[] = {{"&", "&amp;"},       {"\n", "&#10;"},
                                       {"\r", "&#13;"},      {"\t", "&#9;"},
                                       {"\u0085", "&#x85;"}, {"\u2028", "&#x2028;"}};
  std::string result;
  const auto replaces = [&](const Escape& escape) {
    if (!value.starts_with(escape.first)) return false;
    result += escape.second;
    value.remove_prefix(escape.first.size());
    return true;
  };
  while (!value.empty()) {
    if (std::ranges::any_of(kAlways, replaces) || std::ranges::any_of(own, replaces)) continue;
    result += value.front();
    value.remove_prefix(1);
  }
  return result;
}

}  // namespace

std::string Code::at(Level wanted) const {
  return level >= wanted ? text : enclosed("(", text, ")");
}

Level tighter(Level level) { return static_cast<Level>(static_cast<int>(level) + 1); }

bool is_short(const std::string& text) {
  return text.size() <= kShortText && text.find('\n') == std::string::npos;
}

std::string enclosed(std::string_view open, const std::string& body, std::string_view close) {
  return std::string(open)
      .append(is_short(body) ? body : on_indented_lines(body) + '\n')
      .append(close);
}

std::string after(const std::string& head, const std::string& body) {
  return is_short(body) ? head + ' ' + body : head + on_indented_lines(body);
}

std::string joined(const std::vector<std::string>& parts, std::string_view separator) {
  std::string text;
  for (const std::string& part : parts) {
    if (&part != parts.data()) text += separator;
    text += part;
  }
  return text;
}

std::string listed(const std::vector<std::string>& parts, std::string_view separator) {
  std::string line = joined(parts, separator);
  if (is_short(line)) return line;
  // A comma ends its line, and a word such as `and` begins the next.
  std::string broken(separator);
  broken[broken.find(' ')] = '\n';
  return joined(parts, broken);
}

std::string string_literal(std::string_view value) {
  static constexpr Escape kQuote[] = {{"\"", "&quot;"}};
  return '"' + escaped(value, kQuote) + '"';
}

std::string markup_text(std::string_view value) {
  static constexpr Escape kMarkup[] = {
      {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}, {"{", "{{"}, {"}", "}}"}};
  // Spaces alone would be boundary space, which is dropped.
  static constexpr Escape kSpace[] = {{" ", "&#32;"}};
  if (value.find_first_not_of(' ') == std::string_view::npos) return escaped(value, kSpace);
  return escaped(value, kMarkup);
}

}  // namespace xqopt::writer
