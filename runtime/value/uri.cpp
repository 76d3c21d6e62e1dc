#include "runtime/value/uri.h"

#include <fmt/core.h>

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

std::string remove_dot_segments(std::string_view path) {
  std::string result;
  const size_t floor = path.starts_with('/') ? 1 : 0;
  while (!path.empty()) {
    const size_t slash = path.find('/');
    const std::string_view segment = path.substr(0, slash);
    const size_t length = slash == path.npos ? path.size() : slash + 1;
    if (segment == ".." && result.size() > floor) {
      result.pop_back();
      result.erase(result.rfind('/') + 1);
    } else if (segment != "." && segment != "..") {
      result += path.substr(0, length);
    }
    path.remove_prefix(length);
  }
  return result;
}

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
  UriParts target(reference);
  const UriParts from(base);
  std::string path(target.path);
  if (target.scheme.empty() && target.authority.empty()) {
    target.authority = from.authority;
    if (path.empty()) {
      path = from.path;
      if (target.query.empty()) target.query = from.query;
    } else if (path[0] != '/') {
      const bool at_top = from.path.empty() && !from.authority.empty();
      path.insert(0, at_top ? "/" : from.path.substr(0, from.path.rfind('/') + 1));
    }
  }
  return fmt::format("{}{}{}{}{}", target.scheme.empty() ? from.scheme : target.scheme,
                     target.authority, remove_dot_segments(path), target.query, target.fragment);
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
