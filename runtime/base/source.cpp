#include "runtime/base/source.h"

#include <fmt/core.h>
#include <iconv.h>
#include <strings.h>

#include <algorithm>
#include <cerrno>

#include "runtime/base/encodings.h"
#include "runtime/base/error.h"
#include "runtime/base/files.h"

namespace xqopt {
namespace {

constexpr size_t kLargestSource = size_t{64} << 20;

/// The encoding in `xquery version "1.0" encoding "..."`, if the text opens with one.
std::string declared_encoding(std::string_view bytes) {
  const size_t start = bytes.find_first_not_of(" \t\r\n");
  if (start == std::string_view::npos || bytes.substr(start, 6) != "xquery") return "";
  const std::string_view declaration = bytes.substr(0, bytes.find(';'));
  const size_t open = declaration.find_first_of("\"'", declaration.find("encoding"));
  if (open == std::string_view::npos) return "";
  const size_t close = declaration.find(declaration[open], open + 1);
  return std::string(declaration.substr(open + 1, close - open - 1));
}

std::string marked_encoding(std::string_view& bytes) {
  const auto strip = [&](std::string_view mark) {
    const bool found = bytes.starts_with(mark);
    if (found) bytes.remove_prefix(mark.size());
    return found;
  };
  if (strip("\xEF\xBB\xBF")) return "UTF-8";
  if (strip({"\xFF\xFE\0\0", 4})) return "UTF-32LE";
  if (strip("\xFF\xFE")) return "UTF-16LE";
  if (strip("\xFE\xFF")) return "UTF-16BE";
  if (bytes.size() >= 2 && (bytes[0] == '\0') != (bytes[1] == '\0')) {
    return bytes[0] == '\0' ? "UTF-16BE" : "UTF-16LE";
  }
  return "";
}

/// Converts as much as is valid, and says whether that was all.
bool convert(std::string_view bytes, const std::string& encoding, std::string& text) {
  const char* name = encoding.c_str();
  for (const auto& [alias, meant] : kEncodingAliases) {
    if (::strcasecmp(encoding.c_str(), alias) == 0) name = meant;
  }
  if (encoding == "UTF-8" && std::ranges::all_of(bytes, [](unsigned char c) { return c < 0x80; })) {
    text = bytes;
    return true;
  }
  iconv_t converter = iconv_open("UTF-8", name);
  if (reinterpret_cast<intptr_t>(converter) == -1) return false;
  text.resize(bytes.size() * 3);
  char* from = const_cast<char*>(bytes.data());
  char* to = text.data();
  size_t unread = bytes.size();
  size_t room = text.size();
  if (unread > 0) iconv(converter, &from, &unread, &to, &room);
  iconv_close(converter);
  text.resize(text.size() - room);
  // iconv lets sequences beyond U+10FFFF pass.
  const auto beyond = std::ranges::adjacent_find(text, [](unsigned char lead, unsigned char next) {
    return lead > 0xF4 || (lead == 0xF4 && next > 0x8F);
  });
  const bool in_range = beyond == text.end();
  text.erase(beyond, text.end());
  return unread == 0 && in_range;
}

void unify_line_ends(std::string& text) {
  size_t length = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\r' && i + 1 < text.size() && text[i + 1] == '\n') continue;
    text[length++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(length);
}

size_t line_start(const SourceRange& range) {
  return range.begin == 0 ? 0 : range.source->text.rfind('\n', range.begin - 1) + 1;
}

}  // namespace

int SourceRange::line() const {
  const auto before = std::string_view(source->text).substr(0, begin);
  int line = 1;
  for (size_t end = before.find('\n'); end != before.npos; end = before.find('\n', end + 1)) ++line;
  return line;
}

int SourceRange::column() const {
  const size_t start = line_start(*this);
  const auto before = std::string_view(source->text).substr(start, begin - start);
  return 1 + static_cast<int>(std::ranges::count_if(
                 before, [](unsigned char byte) { return (byte & 0xC0) != 0x80; }));
}

std::string_view SourceRange::text() const {
  return std::string_view(source->text).substr(begin, end - begin);
}

std::string_view SourceRange::line_text() const {
  const auto rest = std::string_view(source->text).substr(line_start(*this));
  return rest.substr(0, rest.find('\n'));
}

std::string SourceRange::place() const {
  return fmt::format("{}:{}:{}", source->name, line(), column());
}

SourcePtr make_source(std::string name, std::string_view bytes) {
  if (bytes.size() > kLargestSource) throw LimitError(name + " is larger than 64 MB");
  auto source = std::make_shared<Source>();
  source->name = std::move(name);
  std::string encoding = marked_encoding(bytes);
  if (encoding.empty()) encoding = "UTF-8";
  // Editors resave as UTF-8 and leave the declaration, so it counts only for what is not UTF-8.
  bool valid = convert(bytes, encoding, source->text);
  if (const std::string declared = declared_encoding(bytes); !valid && !declared.empty()) {
    valid = convert(bytes, declared, source->text);
  }
  while (source->text.starts_with("\xEF\xBB\xBF")) {
    source->text.erase(0, 3);  // Saved with a mark twice.
  }
  unify_line_ends(source->text);
  if (!valid) {
    const auto end = static_cast<uint32_t>(source->text.size());
    throw Error("",
                fmt::format("the text is not valid {} from here on; save it as UTF-8", encoding),
                {source, end, end});
  }
  return source;
}

SourcePtr read_source(const std::string& path) {
  return make_source(path == "-" ? "<stdin>" : path, read_file(path, kLargestSource));
}

}  // namespace xqopt
