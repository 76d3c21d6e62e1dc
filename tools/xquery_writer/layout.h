#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

// Parentheses, line breaks and escaping. A line end in written text is always layout, so that any
// text can be indented.
namespace xqopt::writer {

/// How tightly an expression binds, from the weakest.
enum class Level : uint8_t {
  Comma,
  Single,  ///< FLWOR, quantifiers and `if`.
  Or,
  And,
  Comparison,
  /// `instance of`, `treat as` and the casts. They bind more tightly, but a `+` or `*` after them
  /// would be read as part of the type.
  Typed,
  Range,
  Additive,
  Multiplicative,
  Union,
  Intersect,
  Unary,
  Map,
  Path,
  Step,  ///< A predicate appended to it numbers its items in their order.
  Primary,
};

struct Code {
  std::string text;
  Level level = Level::Primary;

  /// The text, in parentheses unless it binds at least as tightly as `wanted`.
  std::string at(Level wanted) const;
};

Level tighter(Level level);

/// `body` between two brackets, on lines of its own unless it is short.
std::string enclosed(std::string_view open, const std::string& body, std::string_view close);
/// `body` after a keyword, on lines of its own if it has several or is long.
std::string after(const std::string& head, const std::string& body);
/// The parts with `separator` between them; a line for each unless they are short.
std::string listed(const std::vector<std::string>& parts, std::string_view separator = ", ");
std::string joined(const std::vector<std::string>& parts, std::string_view separator);
bool is_short(const std::string& text);

std::string string_literal(std::string_view value);
/// As the literal content of a direct element or attribute.
std::string markup_text(std::string_view value);

}  // namespace xqopt::writer
