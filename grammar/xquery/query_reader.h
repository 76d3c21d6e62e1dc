#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "algebra/term/plan.h"
#include "runtime/base/error.h"

namespace xqopt {

struct QueryOptions {
  /// Refuse the lenient readings: upper-case keywords, `document("x")` and others.
  bool strict = false;
  /// Prefixes that need no declaration. The empty one sets the default element namespace.
  std::map<std::string, std::string> namespaces;
  /// The static base URI, if it is not the place of the query.
  std::string base_uri;
  /// The files of library modules by namespace. They take the place of an import's `at` hints.
  std::map<std::string, std::vector<std::string>> modules;
  /// External variables that need no declaration, named without the `$`.
  std::vector<std::string> variables;
  /// Told of each kind of lenient reading, once.
  std::function<void(const Warning&)> warn;
};

/// Like read_source(). Unless reading is strict, a file that is no UTF-8 is taken for Latin-1.
SourcePtr read_query_file(const std::string& path, const QueryOptions& options);

/// Parses a query and the modules that it imports, and normalizes them to a Core plan with places.
/// An external variable's label is its name as declared, without the `$`. Throws an Error for the
/// first static error.
Plan read_query(const SourcePtr& source, const QueryOptions& options = {});

}  // namespace xqopt
