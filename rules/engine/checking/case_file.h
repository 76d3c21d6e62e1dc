#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "runtime/base/source.h"

// The text of regression cases. docs/cases.md describes the format.

namespace xqopt::check {

/// A line such as `fires: insert-join, insert-product`.
struct Field {
  std::string key;
  std::string value;
  SourceRange range;
};

/// A line such as `--- document bib.xml`, and the text under it.
struct Section {
  std::string kind;
  std::string argument;
  std::string text;  ///< Without the last line end.
  SourceRange heading;
  size_t begin = 0;  ///< The bytes of the file that hold the text, with its last line end.
  size_t end = 0;

  /// The text as a source of its own, in which lines have the numbers that they have in the file.
  SourcePtr source() const;
};

struct Case {
  std::string name;
  SourceRange range;
  /// Its own, and those at the top of the file of which it has none of the same kind.
  std::vector<Field> fields;
  std::vector<Section> sections;

  const Field* field(std::string_view key) const;
  /// What the fields called `key` list, separated by commas, each with the place of its line.
  std::vector<Field> listed(std::string_view key) const;
  const Section* section(std::string_view kind) const;
  /// Of the shipped rules that it was written against. With no such field, the first.
  int edition() const;
  /// Whether the field stands in the case, and not at the top of the file.
  bool owns(const Field& field) const { return field.range.begin > range.begin; }
};

struct CaseFile {
  SourcePtr source;  ///< The bytes as they are in the file, unless they had to be decoded.
  std::vector<Case> cases;
  /// The `format` line, and the fields under it.
  Case top;
};

/// Throws a located Error for anything that the format does not have.
CaseFile parse_cases(std::string name, std::string bytes);

/// New lines for some whole lines of a file.
struct Edit {
  size_t begin = 0;
  size_t end = 0;
  std::string text;
};

/// The edits that leave `one` with a single field `key`, of this value. `one` may be the top of
/// the file.
std::vector<Edit> set_field(const Case& one, std::string_view key, std::string_view value);

/// The bytes of the file with these edits, and with all else as it was.
std::string edited(const CaseFile& file, std::vector<Edit> edits);

/// A section as a file has it.
std::string section_text(std::string_view heading, std::string_view text);

/// Adds a case to a file, which is made if it is missing. `body` is what follows the title.
void append_case(const std::string& path, const std::string& name, std::string_view body);

}  // namespace xqopt::check
