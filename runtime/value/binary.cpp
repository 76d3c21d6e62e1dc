#include "runtime/value/binary.h"

#include <nettle/base16.h>
#include <nettle/base64.h>

#include <algorithm>
#include <cctype>

#include "runtime/value/characters.h"
#include "runtime/value/heap.h"

namespace xqopt {

std::optional<Item> parse_binary(std::string_view text, Type type) {
  std::string digits(text);
  if (type == Type::Base64Binary) std::erase_if(digits, is_xml_space);
  // Nettle would skip any other white space too, and take a third padding sign.
  const auto is_blank = [](unsigned char c) { return c <= ' '; };
  if (std::ranges::any_of(digits, is_blank) || digits.ends_with("===")) return std::nullopt;

  std::string bytes(digits.size(), '\0');
  auto* const target = reinterpret_cast<uint8_t*>(bytes.data());
  size_t size = 0;
  if (type == Type::HexBinary) {
    base16_decode_ctx state{};
    base16_decode_init(&state);
    if (base16_decode_update(&state, &size, target, digits.size(), digits.data()) == 0 ||
        base16_decode_final(&state) == 0) {
      return std::nullopt;
    }
  } else {
    base64_decode_ctx state{};
    base64_decode_init(&state);
    if (base64_decode_update(&state, &size, target, digits.size(), digits.data()) == 0 ||
        base64_decode_final(&state) == 0) {
      return std::nullopt;
    }
  }
  return new_string({bytes.data(), size}, type);
}

void append_binary(std::string& text, Item value) {
  const size_t size = value.text().size();
  const auto* const bytes = reinterpret_cast<const uint8_t*>(value.text().data());
  const size_t start = text.size();
  if (value.type() == Type::HexBinary) {
    text.resize(start + BASE16_ENCODE_LENGTH(size));
    base16_encode_update(&text[start], size, bytes);
    for (char& digit : std::span(text).subspan(start)) {
      digit = static_cast<char>(std::toupper(digit));
    }
  } else {
    text.resize(start + BASE64_ENCODE_RAW_LENGTH(size));
    base64_encode_raw(&text[start], size, bytes);
  }
}

}  // namespace xqopt
