#include "runtime/value/characters.h"

#include <utf8proc.h>

#include <algorithm>
#include <span>

#include "runtime/value/name_characters.h"

namespace xqopt {
namespace {

bool in_ranges(std::span<const CharacterRange> ranges, char32_t character) {
  return std::ranges::any_of(ranges, [&](const CharacterRange& range) {
    return character >= range.first && character <= range.last;
  });
}

bool is_name_text(std::string_view text, bool any_start, bool colons) {
  for (size_t offset = 0; offset < text.size();) {
    const bool start = offset == 0 && !any_start;
    const char32_t character = next_character(text, offset);
    if (colons && character == ':') continue;
    if (!(start ? is_ncname_start(character) : is_ncname_char(character))) return false;
  }
  return !text.empty();
}

}  // namespace

bool is_xml_char(char32_t character) {
  if (character < 0x20) return is_xml_space(static_cast<char>(character));
  return character <= 0xD7FF || (character >= 0xE000 && character <= 0xFFFD) ||
         (character >= 0x10000 && character <= 0x10FFFF);
}

bool is_ncname_start(char32_t character) { return in_ranges(kNameStartRanges, character); }

bool is_ncname_char(char32_t character) {
  return is_ncname_start(character) || in_ranges(kNameRestRanges, character);
}

bool is_ncname(std::string_view text) { return is_name_text(text, false, false); }
bool is_xml_name(std::string_view text) { return is_name_text(text, false, true); }
bool is_nmtoken(std::string_view text) { return is_name_text(text, true, true); }

bool is_qname(std::string_view text) {
  const size_t colon = text.find(':');
  return (colon == text.npos || is_ncname(text.substr(0, colon))) &&
         is_ncname(text.substr(colon + 1));
}

char32_t next_character(std::string_view text, size_t& offset) {
  const auto* bytes = reinterpret_cast<const utf8proc_uint8_t*>(text.data()) + offset;
  utf8proc_int32_t character = *bytes;
  const utf8proc_ssize_t length =
      character < 0x80
          ? 1
          : utf8proc_iterate(bytes, static_cast<utf8proc_ssize_t>(text.size() - offset),
                             &character);
  offset += std::max<utf8proc_ssize_t>(length, 1);
  return length < 0 ? 0xFFFD : character;
}

void append_character(std::string& text, char32_t character) {
  std::array<utf8proc_uint8_t, 4> bytes;
  const auto length = utf8proc_encode_char(static_cast<utf8proc_int32_t>(character), bytes.data());
  text.append(reinterpret_cast<const char*>(bytes.data()), length);
}

size_t count_characters(std::string_view text) {
  return std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; });
}

std::string_view trim_space(std::string_view text) {
  while (!text.empty() && is_xml_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_xml_space(text.back())) text.remove_suffix(1);
  return text;
}

std::string collapse_space(std::string_view text) {
  std::string result;
  result.reserve(text.size());
  for (const char byte : trim_space(text)) {
    if (!is_xml_space(byte)) {
      result += byte;
    } else if (result.back() != ' ') {
      result += ' ';
    }
  }
  return result;
}

}  // namespace xqopt
