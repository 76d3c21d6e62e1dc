#pragma once

#include <string>
#include <string_view>

#include "runtime/base/source.h"

// The text of names and literals. Each `text` points into `source`.

namespace xqopt::xquery {

/// Throws an Error that names the character, if a non-ASCII one cannot be part of a name.
void check_name_characters(const SourcePtr& source, std::string_view text);

/// Throws an Error at the first character that XML does not allow.
void check_xml_characters(const SourcePtr& source);

/// Replaces entity and character references, and each pair of a character in `doubled` by one.
/// In an attribute value, a literal tab or line end also becomes a space.
std::string unescape(const SourcePtr& source, std::string_view text, std::string_view doubled,
                     bool in_attribute = false);

}  // namespace xqopt::xquery
