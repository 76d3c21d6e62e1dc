#pragma once

#include <map>

#include "algebra/rel/sql/database.h"
#include "algebra/term/plan.h"
#include "runtime/document/xml_reader.h"
#include "runtime/value/sequence.h"

// Plans of `rel` as SQL. What a dialect cannot do exactly is a Refusal.

namespace xqopt::sql {

/// What a query gets from outside.
struct Setting {
  std::string context_document;  ///< Its path, or empty.
  std::string base_uri;
  std::map<std::string, Sequence, std::less<>> variables;
  XmlOptions xml_options;
};

/// Common table expressions that yield the nodes of the result in order. They are one statement,
/// unless that is too large for SQLite.
std::string to_sql(const Plan& plan, Dialect dialect, Setting setting);

struct RunOptions {
  /// Runs what to_sql() writes, and not each of its tables as a statement of its own.
  bool as_emitted = false;
  /// If set, it gets each statement with the engine's plan for it.
  std::function<void(std::string_view)> explain;
};

/// Loads what the plan reads and runs it. The result is for serializing: nodes are copies in the
/// current Heap, and atomic values are strings.
Sequence run(const Plan& plan, Database& database, const Setting& setting,
             const RunOptions& options = {});

}  // namespace xqopt::sql
