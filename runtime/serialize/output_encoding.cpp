#include "runtime/serialize/output_encoding.h"

#include <fmt/core.h>
#include <strings.h>

#include "runtime/base/error.h"
#include "runtime/value/characters.h"

namespace xqopt {

OutputEncoding::OutputEncoding(std::string name)
    : name_(std::move(name)),
      // To iconv, an empty name means the locale's encoding, and `//` begins its own options.
      converter_(iconv_open(name_.empty() || name_.find('/') != name_.npos ? "?" : name_.c_str(),
                            "UTF-8")) {
  if (reinterpret_cast<intptr_t>(converter_) == -1) {
    raise("SESU0007", fmt::format("the output encoding '{}' is unknown", name_));
  }
}

bool OutputEncoding::is_utf8(const std::string& name) {
  return ::strcasecmp(name.c_str(), "UTF-8") == 0;
}

std::string OutputEncoding::convert_some(std::string_view& text) {
  constexpr size_t kWidestCharacter = 8;  // With the bytes that switch a stateful encoding.
  std::string bytes((text.size() + 1) * kWidestCharacter, '\0');
  char* from = const_cast<char*>(text.data());
  char* to = bytes.data();
  size_t unread = text.size();
  size_t room = bytes.size();
  if (unread > 0) iconv(converter_, &from, &unread, &to, &room);
  iconv(converter_, nullptr, nullptr, &to, &room);
  text.remove_prefix(text.size() - unread);
  bytes.resize(bytes.size() - room);
  return bytes;
}

bool OutputEncoding::has(std::string_view character) {
  if (character.size() == 1 || is_utf8(name_)) return true;
  convert_some(character);
  return character.empty();
}

std::string OutputEncoding::convert(std::string_view text) {
  if (is_utf8(name_)) return std::string(text);
  std::string bytes = convert_some(text);
  if (size_t next = 0; !text.empty()) {
    raise("SERE0008", fmt::format("the encoding {} has no character U+{:04X}", name_,
                                  uint32_t{next_character(text, next)}));
  }
  return bytes;
}

}  // namespace xqopt
