#include "grammar/notation/scanner.h"

#include <algorithm>
#include <bit>

namespace xqopt::syntax {
namespace {

using Lexer = xqopt_notation::NotationLexer;

/// A token at the start of a text. With no length, it is left to the generated lexer.
struct Shortcut {
  size_t type = 0;
  size_t length = 0;
};

size_t bytes_in_character(unsigned char lead) { return std::max(1, std::countl_one(lead)); }

bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

size_t length_of_blanks(std::string_view text) {
  size_t length = 0;
  while (length < text.size()) {
    if (text[length] == '#') return std::min(text.find('\n', length), text.size());
    if (text[length] != ' ' && text[length] != '\n') break;
    ++length;
  }
  return length;
}

/// Such a name and its parentheses are one token, as in `text()`.
bool is_kind(std::string_view name) {
  static constexpr std::string_view kKinds[] = {
      "node",          "text", "comment",       "element",
      "attribute",     "item", "document-node", "processing-instruction",
      "empty-sequence"};
  return std::ranges::count(kKinds, name) > 0;
}

/// The length of the ASCII name at the start of `text`, if no longer token can begin with it.
size_t length_of_name(std::string_view text) {
  if (text.empty() || !is_letter(text[0])) return 0;
  size_t length = 1;
  while (length < text.size() && (is_letter(text[length]) || text[length] == '-')) ++length;
  const std::string_view rest = text.substr(length);
  if (rest.empty() || rest.starts_with(": ") || rest.starts_with(":\n") ||
      rest.starts_with("...")) {
    return length;
  }
  switch (rest[0]) {
    case ' ':
    case '\n':
    case ',':
    case '[':
    case ')':
    case ']':
    case '@':
    case '}': return length;
    case '(': return is_kind(text.substr(0, length)) ? 0 : length;
    case '{': return length > 1 ? length : 0;  // Q{uri}
    default: return 0;
  }
}

Shortcut shortcut_for(std::string_view text) {
  if (text.empty()) return {};
  switch (text[0]) {
    case '(': return {Lexer::LPAREN, 1};
    case ')': return {Lexer::RPAREN, 1};
    case '[': return {Lexer::LBRACKET, 1};
    case ']': return {Lexer::RBRACKET, 1};
    case '{': return {Lexer::LBRACE, 1};
    case '}': return {Lexer::RBRACE, 1};
    case ',': return {Lexer::COMMA, 1};
    case ':': return {Lexer::COLON, 1};
    case '|': return {Lexer::BAR, 1};
    case '=': return {Lexer::ARROW, text.starts_with("=>") ? 2U : 0U};
    case '.': return {Lexer::ELLIPSIS, text.starts_with("...") ? 3U : 0U};
    case '"': {
      const size_t end = text.find_first_of("\"\\\n", 1);
      return {Lexer::STRING, end != text.npos && text[end] == '"' ? end + 1 : 0};
    }
    case '?': {
      const size_t length = length_of_name(text.substr(1));
      return {Lexer::HOLE, length > 0 ? length + 1 : 0};
    }
    default: return {Lexer::WORD, length_of_name(text)};
  }
}

}  // namespace

void Scanner::Characters::consume() { next_ += bytes_in_character(bytes_[next_]); }

/// A lexer looks only at the next character.
size_t Scanner::Characters::LA(ssize_t /*offset*/) {
  if (next_ >= bytes_.size()) return antlr4::IntStream::EOF;
  const auto lead = static_cast<unsigned char>(bytes_[next_]);
  if (lead < 0x80) return lead;
  const size_t length = bytes_in_character(lead);
  size_t code_point = lead & (0x7F >> length);
  for (const char byte : bytes_.substr(next_ + 1, length - 1)) {
    code_point = code_point << 6 | (byte & 0x3F);
  }
  return code_point;
}

Scanner::Scanner(std::string_view text, bool takes_shortcuts)
    : text_(text), takes_shortcuts_(takes_shortcuts), characters_(text), lexer_(&characters_) {}

std::unique_ptr<antlr4::Token> Scanner::next() {
  if (!takes_shortcuts_) return lexer_.nextToken();
  size_t start = characters_.index();
  while (const size_t blanks = length_of_blanks(text_.substr(start))) start += blanks;
  const auto [type, length] = shortcut_for(text_.substr(start));
  characters_.seek(start + length);
  if (length == 0) return lexer_.nextToken();
  // With no source, the token does not ask the lexer for a line, which nobody reads.
  return std::make_unique<antlr4::CommonToken>(
      std::pair<antlr4::TokenSource*, antlr4::CharStream*>(nullptr, &characters_), type,
      antlr4::Token::DEFAULT_CHANNEL, start, start + length - 1);
}

}  // namespace xqopt::syntax
