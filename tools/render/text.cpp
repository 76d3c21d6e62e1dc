#include "tools/render/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace xqopt::render {
namespace {

/// One character, or one reference.
struct Cell {
  std::string_view text;
  const Span* span;
};

/// How good a place the gap before `cells[at]` is for a line break; 0 for a bad one.
int break_quality(const std::vector<Cell>& cells, size_t at) {
  const std::string_view before = cells[at - 1].text;
  const std::string_view after = cells[at].text;
  if (before == " " || before == "↵") return 3;
  if ((after == "<" && (before == ">" || before == "}")) || (before == ">" && after == "{")) {
    return 3;
  }
  if (after == "/" && before != "/" && before != "<") return 1;
  return before == "(" && after != ")" ? 1 : 0;
}

/// Where the line that starts at `begin` ends.
size_t line_end(const std::vector<Cell>& cells, size_t begin, size_t columns) {
  size_t end = begin;
  while (end < cells.size() && end - begin <= columns && cells[end].text != "\n") ++end;
  if (end - begin <= columns) return end;
  constexpr size_t kColumnsForQuality = 9;
  size_t best = begin + columns;
  size_t best_score = 0;
  for (size_t at = begin + std::max<size_t>(columns / 5, 1); at <= begin + columns; ++at) {
    const size_t quality = break_quality(cells, at);
    const size_t score = at - begin + quality * kColumnsForQuality;
    if (quality == 0 || score < best_score) continue;
    best = at;
    best_score = score;
  }
  return best;
}

}  // namespace

void append(Text& text, std::string_view more, Span::Style style) {
  if (more.empty()) return;
  if (text.empty() || text.back().style != style) text.push_back({"", style});
  text.back().text += more;
}

std::vector<std::string_view> characters(std::string_view text) {
  std::vector<std::string_view> all;
  while (!text.empty()) {
    size_t size = 1;
    while (size < text.size() && (text[size] & 0xC0) == 0x80) ++size;
    all.push_back(text.substr(0, size));
    text.remove_prefix(size);
  }
  return all;
}

char32_t code_point(std::string_view character) {
  char32_t point = static_cast<unsigned char>(character[0]);
  if (character.size() > 1) point &= 0x7FU >> std::min<size_t>(character.size(), 7);
  for (const char byte : character.substr(1)) point = point << 6 | (byte & 0x3F);
  return point;
}

size_t width(std::string_view text) {
  return std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; });
}

size_t width(const Text& text) {
  size_t total = 0;
  for (const Span& span : text) {
    total += span.style == Span::Style::Reference ? 1 : width(span.text);
  }
  return total;
}

std::string printable(std::string_view text) {
  std::string shown;
  for (const std::string_view character : characters(text)) {
    const char32_t point = code_point(character);
    const auto first = static_cast<unsigned char>(character[0]);
    const size_t size = first < 0x80   ? 1
                        : first < 0xC2 ? 0
                        : first < 0xE0 ? 2
                        : first < 0xF0 ? 3
                                       : 4;
    if (character.size() != size || point > 0x10FFFF) {
      shown += "\uFFFD";  // A file's name need not be UTF-8.
    } else if (point < ' ' || (point >= 0x7F && point < 0xA0) || point == 0x2028 ||
               point == 0x2029 || (point >= 0xD800 && point < 0xE000) || point == 0xFFFE ||
               point == 0xFFFF) {
      shown += fmt::format("&#{};", static_cast<uint32_t>(point));
    } else {
      shown += character;
    }
  }
  return shown;
}

std::string common_glyphs(std::string_view symbol) {
  std::string shown;
  for (const std::string_view sign : characters(symbol)) {
    shown += sign == "⟕" ? "=⋈" : sign == "⟖" ? "⋈=" : sign == "⟗" ? "=⋈=" : sign;
  }
  return shown;
}

std::string plain(const Text& text) {
  std::string all;
  for (const Span& span : text) all += span.style == Span::Style::Reference ? "…" : span.text;
  return all;
}

std::vector<Text> wrap(const Text& text, size_t columns) {
  std::vector<Cell> cells;
  for (const Span& span : text) {
    if (span.style == Span::Style::Reference) cells.push_back({"", &span});
    for (const std::string_view character : characters(span.text)) {
      cells.push_back({character, &span});
    }
  }
  std::vector<Text> lines;
  for (size_t begin = 0; begin < cells.size();) {
    const size_t end = line_end(cells, begin, columns);
    size_t last = end;
    while (last > begin && cells[last - 1].text == " ") --last;
    Text line;
    for (size_t i = begin; i < last; ++i) {
      if (cells[i].span->style == Span::Style::Reference) line.push_back(*cells[i].span);
      append(line, cells[i].text, cells[i].span->style);
    }
    if (!line.empty()) lines.push_back(std::move(line));
    begin = end < cells.size() && cells[end].text == "\n" ? end + 1 : end;
  }
  return lines;
}

}  // namespace xqopt::render
