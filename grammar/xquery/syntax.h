#pragma once

#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "grammar/xquery/query_reader.h"

namespace xqopt::xquery {

/// How deeply expressions, direct elements and kind tests may nest.
inline constexpr int kDeepestNesting = 5'000;
/// In one module. The parser needs about a kilobyte for each.
inline constexpr size_t kMostTokens = 1'000'000;

/// A parse tree without ANTLR's types. A rule that only passes on to another one is left out.
struct Syntax {
  std::string_view kind;  ///< A rule or token, as the grammar calls it: "flwor", "NAME".
  std::string_view text;  ///< Points into the source.
  std::vector<Syntax> children;

  bool is(std::string_view other) const { return kind == other; }
  const Syntax& operator[](size_t child) const { return children[child]; }
  const Syntax& last() const { return children.back(); }
  /// The first child of a kind, or null.
  const Syntax* find(std::string_view wanted) const;
  std::vector<const Syntax*> all(std::string_view wanted) const;
};

/// The place of `text`, which points into `source`.
SourceRange range_in(const SourcePtr& source, std::string_view text);

/// Keywords are compared in lower case, since upper case is a lenient reading.
std::string lower_case(std::string_view word);

/// Decides on readings that the standard does not have.
class Leniency {
 public:
  explicit Leniency(const QueryOptions& options) : options_(options) {}

  /// Throws an Error with `code` if reading is strict; else warns, once for each `fault`.
  void allow(const char* code, const std::string& fault, const std::string& standard_form,
             const SourceRange& range);

 private:
  const QueryOptions& options_;
  std::set<std::string> reported_;
};

/// Refuses a feature of XQuery 3 or of an extension by its name.
[[noreturn]] void refuse(std::string_view feature, const SourceRange& range,
                         const char* code = "XPST0003");

/// Parses a main or library module.
Syntax parse_module(const SourcePtr& source, Leniency& leniency);

}  // namespace xqopt::xquery
