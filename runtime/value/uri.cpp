#include "runtime/value/uri.h"

#include <fmt/core.h>
#include <uriparser/Uri.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <filesystem>

namespace xqopt {
namespace {

bool is_ascii_alphanumeric(char c) { return c > 0 && std::isalnum(c) != 0; }

bool is_scheme(std::string_view text) {
  return !text.empty() && text[0] > '9' && is_ascii_alphanumeric(text[0]) &&
         std::ranges::all_of(text, [](char c) {
           return is_ascii_alphanumeric(c) || c == '+' || c == '-' || c == '.';
         });
}

/// Each part keeps its delimiter, so an empty one is absent.
struct UriParts {
  std::string_view scheme, authority, path, query, fragment;

  explicit UriParts(std::string_view text) {
    const auto take = [&](size_t length) {
      const std::string_view part = text.substr(0, length);
      text.remove_prefix(part.size());
      return part;
    };
    const size_t colon = text.find(':');
    if (colon != text.npos && is_scheme(text.substr(0, colon))) scheme = take(colon + 1);
    if (text.starts_with("//")) authority = take(text.find_first_of("/?#", 2));
    path = take(text.find_first_of("?#"));
    query = take(text.find('#'));
    fragment = text;
  }
};

/// A URI for uriparser, which takes only strict ASCII ones. XQuery's may have spaces and any other
/// character, so all is escaped here but the delimiters of the parts, and unescaped afterwards.
class StrictUri {
 public:
  StrictUri(const UriParts& parts, std::string_view scheme) : text_(scheme) {
    const auto append = [&](std::string_view part, size_t delimiter) {
      text_ += part.substr(0, delimiter);
      text_ += percent_encode(part.substr(std::min(delimiter, part.size())),
                              [](char c) { return c == '/' || c == '.'; });
    };
    append(parts.authority, 0);
    append(parts.path, 0);
    append(parts.query, 1);
    append(parts.fragment, 1);
    require_success(uriParseSingleUriA(&uri_, text_.c_str(), nullptr));
  }
  StrictUri(const StrictUri& reference, const StrictUri& base) {
    require_success(uriAddBaseUriA(&uri_, &reference.uri_, &base.uri_));
    require_success(uriNormalizeSyntaxExA(&uri_, URI_NORMALIZE_PATH));
  }
  StrictUri(const StrictUri&) = delete;
  StrictUri& operator=(const StrictUri&) = delete;
  ~StrictUri() { uriFreeUriMembersA(&uri_); }

  std::string unescaped() const {
    int length = 0;
    require_success(uriToStringCharsRequiredA(&uri_, &length));
    std::string text(length, '\0');
    require_success(uriToStringA(text.data(), &uri_, length + 1, nullptr));
    text.resize(uriUnescapeInPlaceA(text.data()) - text.data());
    return text;
  }

 private:
  /// With all else escaped, only memory can be lacking.
  static void require_success(int status) {
    if (status != URI_SUCCESS) throw std::bad_alloc();
  }

  std::string text_;
  UriUriA uri_{};
};

/// The byte that the %XX at `offset` stands for.
std::optional<char> escaped_byte(std::string_view text, size_t offset) {
  if (text[offset] != '%' || offset + 3 > text.size()) return std::nullopt;
  unsigned char byte = 0;
  const char* digits = text.data() + offset + 1;
  if (std::from_chars(digits, digits + 2, byte, 16).ptr != digits + 2) return std::nullopt;
  return static_cast<char>(byte);
}

}  // namespace

bool is_valid_uri(std::string_view text) {
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '%' && !escaped_byte(text, i)) return false;
  }
  const UriParts parts(text);
  if (parts.fragment.find('#', 1) != text.npos) return false;
  return !parts.scheme.empty() || parts.path.find(':') >= parts.path.find('/');
}

bool is_absolute_uri(std::string_view text) { return !UriParts(text).scheme.empty(); }

std::string resolve_uri(std::string_view reference, std::string_view base) {
  const UriParts target(reference);
  const UriParts from(base);
  // A base may itself be relative, as in xml:base="a/". It then borrows a scheme for a moment.
  const std::string_view borrowed = from.scheme.empty() ? "x:" : "";
  const StrictUri strict_target(target, target.scheme);
  const StrictUri strict_base(from, from.scheme.empty() ? borrowed : from.scheme);
  std::string resolved = StrictUri(strict_target, strict_base).unescaped();
  // uriparser puts a "." before a first segment that is empty, and so writes `file:/./` for
  // `file:/`.
  const std::string_view path = UriParts(resolved).path;
  if (path.starts_with("/./") || path.starts_with("./")) {
    resolved.erase(path.data() - resolved.data() + path.find('.'), 2);
  }
  return resolved.substr(target.scheme.empty() ? borrowed.size() : 0);
}

std::string file_uri(std::string_view path) {
  std::error_code ignored;
  const auto absolute = std::filesystem::absolute(path.empty() ? "./" : path, ignored);
  return "file://" + percent_encode(absolute.lexically_normal().string(), [](char c) {
           return std::string_view("/-._~!$&'()*+,;=:@").find(c) != std::string_view::npos;
         });
}

std::optional<std::string> file_path(std::string_view uri) {
  const UriParts parts(uri);
  if (!parts.scheme.empty() && parts.scheme != "file:") return std::nullopt;
  if (parts.authority.size() > 2 && parts.authority != "//localhost") return std::nullopt;
  // People write paths, in which ? and # are ordinary characters.
  const std::string_view text = uri.substr(parts.scheme.size() + parts.authority.size());
  std::string path;
  for (size_t i = 0; i < text.size(); ++i) {
    const std::optional<char> byte = escaped_byte(text, i);
    if (byte == '\0') return std::nullopt;
    path += byte.value_or(text[i]);
    if (byte) i += 2;
  }
  return path;
}

std::string percent_encode(std::string_view text, bool (*keep)(char)) {
  std::string result;
  for (const char c : text) {
    if (is_ascii_alphanumeric(c) || keep(c)) {
      result += c;
    } else {
      result += fmt::format("%{:02X}", static_cast<unsigned char>(c));
    }
  }
  return result;
}

}  // namespace xqopt
