#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace xqopt::render {

/// A run of text in one style.
struct Span {
  enum class Style : uint8_t { Plain, Quiet, Reference };

  std::string text;
  Style style = Style::Plain;
  size_t link = 0;  ///< For a reference, which has no text: the link of its box that it stands for.
};
using Text = std::vector<Span>;

/// Adds to the last span if that has the same style.
void append(Text& text, std::string_view more, Span::Style style = Span::Style::Plain);

/// The characters of UTF-8 text, one by one.
std::vector<std::string_view> characters(std::string_view text);
char32_t code_point(std::string_view character);
size_t width(std::string_view text);
size_t width(const Text& text);

/// `text` with what cannot be shown, such as a control character, as a character reference.
std::string printable(std::string_view text);

/// `symbol` with the outer join signs, which few fonts have, put together from other signs.
std::string common_glyphs(std::string_view symbol);

/// Without styles, and with "…" for a reference.
std::string plain(const Text& text);

/// Lines of at most `columns` characters, broken where an expression reads best.
std::vector<Text> wrap(const Text& text, size_t columns);

}  // namespace xqopt::render
