#include "algebra/rel/sql/temporary_tables.h"

#include <fmt/core.h>

#include "algebra/rel/sql/script.h"
#include "algebra/rel/sql/store.h"

namespace xqopt::sql {

bool is_query_error(const Error& error) {
  return !error.code().empty() && dynamic_cast<const LimitError*>(&error) == nullptr;
}

TemporaryTables::~TemporaryTables() {
  try {
    for (const std::string& path : piped_) {
      Store store(database_, {});
      store.remove(path);
      store.commit();
    }
  } catch (const Error&) {  // NOLINT(bugprone-empty-catch): no query finds what stays behind.
  }
}

void TemporaryTables::load(const Inputs& inputs, const XmlOptions& xml_options) {
  Store(database_, xml_options).commit();
  for (const Input& input : inputs.all()) {
    try {
      if (input.path.empty() && input.is_collection) {
        if (!is_empty("xq_member WHERE collection = ''")) continue;
        raise("FODC0002", "the database has no default collection; xqopt shred --engine fills it");
      }
      if (input.path.empty()) {
        raise("XPDY0002", "there is no context item; give a document with -c");
      }
      Store store(database_, xml_options);
      if (input.is_collection) {
        store.load_folder(input.path);
      } else {
        store.load(input.path);
      }
      store.commit();
      if (!input.is_collection && is_piped(input.path)) piped_.push_back(input.path);
    } catch (const Error&) {
      failures_[input] = std::current_exception();
    }
  }
}

void TemporaryTables::require(const Input& input) {
  if (const auto failed = failures_.find(input); failed != failures_.end()) {
    std::rethrow_exception(failed->second);
  }
}

void TemporaryTables::add(const std::string& name, const std::string& select) {
  explain(name, select);
  try {
    database_.execute(fmt::format("SAVEPOINT stage; CREATE TEMP TABLE {} AS {}; {} RELEASE stage",
                                  name, select, is_sqlite() ? "" : "ANALYZE " + name + ';'));
  } catch (const Error& error) {
    // The run goes on if the query's error turns out to lie in a loop that does not run.
    if (is_query_error(error)) database_.execute("ROLLBACK TO stage; RELEASE stage");
    throw;
  }
}

/// The coordinator's estimates for ranges are poor, so it is left no choice but the shards.
void TemporaryTables::add_within_documents(const std::string& name, const std::string& select) {
  if (is_sqlite() || is_empty("xq_shard")) return add(name, select);
  const auto set_local_joins = [&](std::string_view value) {
    database_.execute(
        fmt::format("SET LOCAL enable_nestloop = {0}; SET LOCAL enable_hashjoin = {0};"
                    "SET LOCAL enable_mergejoin = {0}",
                    value));
  };
  set_local_joins("off");
  try {
    add(name, select);
  } catch (const Error& error) {
    if (is_query_error(error)) set_local_joins("DEFAULT");
    throw;
  }
  set_local_joins("DEFAULT");
}

bool TemporaryTables::is_empty(const std::string& name) {
  return database_.column(fmt::format("SELECT 1 FROM {} LIMIT 1", name)).empty();
}

void TemporaryTables::index_nodes(const std::string& name, bool for_steps) {
  database_.execute(stage_indexes(name, for_steps));
}

void TemporaryTables::explain(const std::string& name, const std::string& select) {
  if (!options_.explain) return;
  std::string text = fmt::format("-- {}\n  {}\n", name, select);
  database_.execute(
      database_.dialect().pick("EXPLAIN QUERY PLAN ", "EXPLAIN (VERBOSE, COSTS OFF) ") + select,
      [&](Fields row) { text += fmt::format("--   {}\n", row.back().value_or("")); });
  options_.explain(text);
}

}  // namespace xqopt::sql
