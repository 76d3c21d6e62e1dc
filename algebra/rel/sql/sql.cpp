#include "algebra/rel/sql/sql.h"

#include <fmt/core.h>

#include "algebra/rel/sql/generator.h"
#include "algebra/rel/sql/result.h"
#include "algebra/rel/sql/script.h"
#include "algebra/rel/sql/store.h"

namespace xqopt::sql {
namespace {

/// Joins are written in a good order, and those of steps are to run on the shards.
constexpr std::string_view kPostgresqlSettings[] = {"join_collapse_limit = 1",
                                                    "enable_partitionwise_join = on", "jit = off"};

bool is_query_error(const Error& error) {
  return !error.code().empty() && dynamic_cast<const LimitError*>(&error) == nullptr;
}

/// Each stage is a temporary table. The engine then knows its size, and can index it.
class TemporaryTables final : public Stages {
 public:
  TemporaryTables(Database& database, const RunOptions& options)
      : database_(database), options_(options) {}

  /// Loads the inputs. The error of one waits until the plan needs that input.
  void load(const Inputs& inputs, const XmlOptions& xml_options) {
    Store(database_, xml_options).commit();
    for (const Input& input : inputs.all()) {
      try {
        if (input.path.empty() && input.is_collection) {
          if (!is_empty("xq_member WHERE collection = ''")) continue;
          raise("FODC0002",
                "the database has no default collection; xqopt shred --engine fills it");
        }
        if (input.path.empty())
          raise("XPDY0002", "there is no context item; give a document with -c");
        Store store(database_, xml_options);
        if (input.is_collection) store.load_folder(input.path);
        if (!input.is_collection) store.load(input.path);
        store.commit();
      } catch (const Error&) {
        failures_[input] = std::current_exception();
      }
    }
  }

  bool has_loaded() const override { return true; }

  void require(const Input& input) override {
    if (const auto failed = failures_.find(input); failed != failures_.end())
      std::rethrow_exception(failed->second);
  }

  void add(const std::string& name, const std::string& select) override {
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
  void add_within_documents(const std::string& name, const std::string& select) override {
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

  bool is_empty(const std::string& name) override {
    return database_.column(fmt::format("SELECT 1 FROM {} LIMIT 1", name)).empty();
  }

  void index_nodes(const std::string& name, bool for_steps) override {
    database_.execute(stage_indexes(name, for_steps));
  }

  void explain(const std::string& name, const std::string& select) {
    if (!options_.explain) return;
    std::string text = fmt::format("-- {}\n  {}\n", name, select);
    database_.execute(
        database_.dialect().pick("EXPLAIN QUERY PLAN ", "EXPLAIN (VERBOSE, COSTS OFF) ") + select,
        [&](Fields row) { text += fmt::format("--   {}\n", row.back().value_or("")); });
    options_.explain(text);
  }

 private:
  bool is_sqlite() const { return database_.dialect().is_sqlite(); }

  Database& database_;
  const RunOptions& options_;
  std::map<Input, std::exception_ptr> failures_;
};

std::string generate(const Plan& plan, Dialect dialect, const Setting& setting,
                     const Inputs& inputs, Stages& stages) {
  Writer writer(dialect, stages, inputs);
  return Generator(plan, setting, writer).result();
}

Script script_for(const Plan& plan, Dialect dialect, const Setting& setting, const Inputs& inputs) {
  ScriptWriter script(dialect);
  return script.finish(generate(plan, dialect, setting, inputs, script));
}

/// One snapshot for all stages. Its end drops them.
std::string begin_query(Dialect dialect) {
  if (dialect.is_sqlite()) return "BEGIN";
  std::string sql =
      "BEGIN ISOLATION LEVEL REPEATABLE READ; SET LOCAL work_mem = '64MB';"
      "SET LOCAL default_statistics_target = 10; SET LOCAL client_connection_check_interval = '1s'";
  for (const std::string_view setting : kPostgresqlSettings)
    sql += fmt::format("; SET LOCAL {}", setting);
  return sql;
}

}  // namespace

std::string to_sql(const Plan& plan, Dialect dialect, const Setting& setting) {
  const Script script = script_for(plan, dialect, setting, Inputs(plan, dialect, setting));
  std::string text = fmt::format(
      "-- For {}, on a database that `xqopt shred --engine` has filled.\n", dialect.title());
  if (!dialect.is_sqlite()) {
    for (const std::string_view own : kPostgresqlSettings) text += fmt::format("SET {};\n", own);
  }
  if (script.preparation.empty()) return text + script.select;
  return fmt::format("{}SAVEPOINT xqopt;\n{}{}ROLLBACK TO xqopt;\nRELEASE xqopt;\n", text,
                     script.preparation, script.select);
}

Sequence run(const Plan& plan, Database& database, const Setting& setting,
             const RunOptions& options) {
  const Dialect dialect = database.dialect();
  const Inputs inputs(plan, dialect, setting);
  Script script;
  try {
    // A refusal comes before anything is loaded.
    script = script_for(plan, dialect, setting, inputs);
  } catch (const Error& error) {
    if (!is_query_error(error) || options.as_emitted) throw;
  }
  TemporaryTables tables(database, options);
  tables.load(inputs, setting.xml_options);
  const Transaction transaction(database, begin_query(dialect));
  if (options.as_emitted) {
    for (const Input& input : inputs.all()) tables.require(input);
    if (!script.preparation.empty()) database.execute(script.preparation);
  } else {
    script.select = generate(plan, dialect, setting, inputs, tables);
  }
  tables.explain("the result", script.select);
  ResultReader reader;
  database.execute(script.select, [&](Fields row) { reader.take(row); });
  return reader.finish();
}

}  // namespace xqopt::sql
