#pragma once

#include <cstddef>
#include <string>
#include <string_view>

// The characters and names of XML 1.0 (fifth edition). All text is valid UTF-8.
namespace xqopt {

bool is_xml_char(char32_t character);
bool is_ncname_start(char32_t character);
bool is_ncname_char(char32_t character);
constexpr bool is_xml_space(char c) { return c == ' ' || c == '\n' || c == '\t' || c == '\r'; }

bool is_ncname(std::string_view text);
bool is_qname(std::string_view text);  ///< `local` or `prefix:local`.
bool is_xml_name(std::string_view text);
bool is_nmtoken(std::string_view text);

/// The character at `offset`, which is moved past it.
char32_t next_character(std::string_view text, size_t& offset);
void append_character(std::string& text, char32_t character);
size_t count_characters(std::string_view text);

std::string_view trim_space(std::string_view text);
/// Trims, and turns each run of white space into one space.
std::string collapse_space(std::string_view text);

}  // namespace xqopt
