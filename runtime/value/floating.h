#pragma once

#include <optional>
#include <string>

#include "runtime/value/item.h"

// The lexical forms of xs:double and xs:float; parse_double() is in cast.h.
namespace xqopt {

std::optional<float> parse_float(std::string_view text);

/// The shortest text that reads back to the same xs:double or xs:float, in canonical form.
void append_floating(std::string& text, Item number);

}  // namespace xqopt
