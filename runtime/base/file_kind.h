#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace xqopt {

/// The kinds of file that people write by hand or fill over time, and so would hate to lose.
enum class FileKind : uint8_t {
  Other,
  Query,
  Module,  ///< An XQuery library module.
  Plan,
  Rules,
  Signature,
  Cases,
  Document,
  Report,  ///< XML from `test --junit`.
  Dtd,
  Database,
};

/// By its extension alone.
FileKind kind_of_name(std::string_view path);
/// By its first bytes, and else by the name that links lead to. What is missing, empty or no
/// regular file is Other.
FileKind kind_of_file(const std::string& path);

/// Such as "a rule file".
std::string_view describe(FileKind kind);

}  // namespace xqopt
