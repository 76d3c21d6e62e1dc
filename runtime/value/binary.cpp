#include "runtime/value/binary.h"

#include <cctype>

#include "runtime/value/characters.h"
#include "runtime/value/heap.h"

namespace xqopt {
namespace {

/// Both forms write a fixed number of bits as one digit.
struct BinaryAlphabet {
  std::string_view digits;
  int bits;
};

BinaryAlphabet alphabet_of(Type type) {
  if (type == Type::HexBinary) return {"0123456789ABCDEF", 4};
  return {"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/", 6};
}

}  // namespace

std::optional<Item> parse_binary(std::string_view text, Type type) {
  std::string digits(text);
  if (type == Type::HexBinary) {
    if (digits.size() % 2 != 0) return std::nullopt;
    for (char& c : digits) c = static_cast<char>(std::toupper(static_cast<unsigned char>(c)));
  } else {
    std::erase_if(digits, is_xml_space);
    if (digits.size() % 4 != 0) return std::nullopt;
    for (int padding = 0; padding < 2 && digits.ends_with('='); ++padding) digits.pop_back();
  }
  const BinaryAlphabet alphabet = alphabet_of(type);
  std::string bytes;
  size_t pending = 0;
  int count = 0;
  for (const char c : digits) {
    const size_t value = alphabet.digits.find(c);
    if (value == std::string_view::npos) return std::nullopt;
    pending = pending << alphabet.bits | value;
    count += alphabet.bits;
    if (count < 8) continue;
    count -= 8;
    bytes += static_cast<char>(pending >> count);
    pending &= (1U << count) - 1;
  }
  if (pending != 0) return std::nullopt;
  return new_string(bytes, type);
}

void append_binary(std::string& text, Item value) {
  const BinaryAlphabet alphabet = alphabet_of(value.type());
  const size_t mask = alphabet.digits.size() - 1;
  size_t pending = 0;
  int count = 0;
  for (const char byte : value.text()) {
    pending = pending << 8 | static_cast<unsigned char>(byte);
    for (count += 8; count >= alphabet.bits;) {
      count -= alphabet.bits;
      text += alphabet.digits[pending >> count & mask];
    }
  }
  if (count == 0) return;
  text += alphabet.digits[pending << (alphabet.bits - count) & mask];
  text += count == 2 ? "==" : "=";
}

}  // namespace xqopt
