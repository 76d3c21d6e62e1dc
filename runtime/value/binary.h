#pragma once

#include <optional>
#include <string>

#include "runtime/value/item.h"

// The lexical forms of xs:hexBinary and xs:base64Binary.
namespace xqopt {

std::optional<Item> parse_binary(std::string_view text, Type type);
void append_binary(std::string& text, Item value);

}  // namespace xqopt
