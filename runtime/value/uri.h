#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace xqopt {

/// Whether the text can be a URI reference once its spaces and other characters are escaped.
bool is_valid_uri(std::string_view text);
/// Whether it has a scheme.
bool is_absolute_uri(std::string_view text);
/// Resolves a reference by RFC 3986.
std::string resolve_uri(std::string_view reference, std::string_view base);

/// The absolute `file:` URI of a path. A final slash is kept.
std::string file_uri(std::string_view path);
/// The path of a local `file:` URI or of a reference without a scheme; nothing for other URIs.
std::optional<std::string> file_path(std::string_view uri);

/// Writes each byte as %XX unless it is an ASCII letter or digit, or `keep` accepts it.
std::string percent_encode(std::string_view text, bool (*keep)(char));

}  // namespace xqopt
