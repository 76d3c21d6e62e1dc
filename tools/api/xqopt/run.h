#pragma once

// Running a plan, and writing it in another language.

#include "xqopt/options.h"

#pragma GCC visibility push(default)
namespace xqopt::api {

/// Where and how a plan runs.
struct Execution {
  /// "sqlite", "sqlite:FILE", "postgresql://..." or "q", for a plan in `rel`. By default the plan
  /// runs in this process.
  std::optional<std::string> engine;
  /// Runs the SQL as emit() writes it, and not table by table.
  bool as_emitted = false;
  /// Gets each SQL statement with the engine's plan for it.
  std::function<void(std::string_view)> explain;
  /// Gets the serialized result block by block, in place of Result::xml.
  std::function<void(std::string_view)> write;
  /// Fills Result::items, and not Result::xml. An engine cannot.
  bool itemized = false;
  /// Interprets the operators' written meanings. That is slow, and independent of all tuning.
  bool reference = false;
};

struct ResultItem {
  std::string type;  ///< Such as "xs:integer", or "element()".
  std::string text;  ///< A node as XML, or the string value of any other item.
};

struct Result {
  std::string xml;
  std::vector<ResultItem> items;
};

struct EmitOptions {
  std::string dialect = "sqlite";  ///< Or "postgresql".
  Context context;                 ///< SQL and q hold the variables, and name the document.
};

/// "plan", "json", "xquery", "latex", "sql" and "q".
std::vector<std::string> emit_formats();
/// The algebra that a format or an engine needs, if only one will do. Throws an Error for an
/// unknown name.
std::optional<std::string> algebra_of_format(const std::string& format);
std::optional<std::string> algebra_of_engine(const std::string& engine);

}  // namespace xqopt::api
#pragma GCC visibility pop
