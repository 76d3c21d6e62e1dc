#include "grammar/xquery/characters.h"

#include <fmt/core.h>

#include <charconv>

#include "grammar/xquery/syntax.h"
#include "runtime/value/characters.h"

namespace xqopt::xquery {
namespace {

/// What word processors and PDF files put in the place of ASCII.
struct LookAlike {
  std::u32string_view characters;
  const char* name;
  const char* replacement;
};

constexpr LookAlike kLookAlikes[] = {
    {U"“”„‟«»″", "typographic quote", "a straight quote (\")"},
    {U"‘’‚‛‹›′´", "typographic quote", "a straight quote (')"},
    {U"\u00A0\u2002\u2003\u2007\u2009\u200A\u200B\u202F\u3000", "special space", "a plain space"},
    {U"‐‑‒–—−", "typographic dash", "a hyphen (-)"},
    {U"∗×", "multiplication sign", "'*'"},
    {U"≤≥≠", "mathematical sign", "'<=', '>=' or '!='"},
};

std::string why_not_in_name(char32_t character, std::string_view text) {
  const auto code = static_cast<uint32_t>(character);
  for (const LookAlike& alike : kLookAlikes) {
    if (alike.characters.find(character) == std::u32string_view::npos) continue;
    return fmt::format("{} {} (U+{:04X}); write {}", alike.name, text, code, alike.replacement);
  }
  return fmt::format("the character {} (U+{:04X}) cannot stand here", text, code);
}

/// Appends what the reference at the start of `text` stands for, and gives its length.
size_t append_reference(const SourcePtr& source, std::string_view text, std::string& out) {
  constexpr std::pair<std::string_view, char> kEntities[] = {
      {"&lt;", '<'}, {"&gt;", '>'}, {"&amp;", '&'}, {"&quot;", '"'}, {"&apos;", '\''}};
  for (const auto& [entity, character] : kEntities) {
    if (!text.starts_with(entity)) continue;
    out += character;
    return entity.size();
  }
  if (text.starts_with("&#")) {
    const bool hex = text.starts_with("&#x");
    const char* digits = text.data() + (hex ? 3 : 2);
    const char* end = text.data() + text.size();
    uint32_t code = 0;  // Stays 0, which is no character, if the number is too large.
    const char* past = std::from_chars(digits, end, code, hex ? 16 : 10).ptr;
    if (past != digits && past != end && *past == ';') {
      const std::string_view reference(text.data(), past + 1);
      if (!is_xml_char(code)) {
        throw Error("XQST0090", fmt::format("{} is not a character of XML", reference),
                    range_in(source, reference));
      }
      append_character(out, code);
      return reference.size();
    }
  }
  throw Error("XPST0003",
              "'&' must start &lt;, &gt;, &amp;, &quot;, &apos; or a character reference such as "
              "&#228;",
              range_in(source, text.substr(0, 1)));
}

}  // namespace

void check_name_characters(const SourcePtr& source, std::string_view text) {
  for (size_t next = 0; next < text.size();) {
    const size_t start = next;
    const char32_t character = next_character(text, next);
    const bool first = start == 0 || text[start - 1] == ':';
    if (character < 0x80 || (first ? is_ncname_start(character) : is_ncname_char(character))) {
      continue;
    }
    const std::string_view bad = text.substr(start, next - start);
    throw Error("XPST0003", why_not_in_name(character, bad), range_in(source, bad));
  }
}

void check_xml_characters(const SourcePtr& source) {
  const std::string_view text = source->text;
  for (size_t next = 0; next < text.size();) {
    const size_t start = next;
    const char32_t character = next_character(text, next);
    if (is_xml_char(character)) continue;
    throw Error("XPST0003",
                fmt::format("the character U+{:04X} is not allowed in a query",
                            static_cast<uint32_t>(character)),
                range_in(source, text.substr(start, next - start)));
  }
}

std::string unescape(const SourcePtr& source, std::string_view text, std::string_view doubled,
                     bool in_attribute) {
  std::string out;
  for (size_t i = 0; i < text.size();) {
    const char c = text[i];
    if (c == '&') {
      i += append_reference(source, text.substr(i), out);
    } else {
      out += in_attribute && is_xml_space(c) ? ' ' : c;
      i += doubled.find(c) == std::string_view::npos ? 1 : 2;
    }
  }
  return out;
}

}  // namespace xqopt::xquery
