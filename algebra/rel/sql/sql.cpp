#include "algebra/rel/sql/sql.h"

#include <fmt/core.h>

#include "algebra/rel/sql/generator.h"
#include "algebra/rel/sql/result.h"
#include "algebra/rel/sql/script.h"
#include "algebra/rel/sql/store.h"
#include "algebra/rel/sql/temporary_tables.h"

namespace xqopt::sql {
namespace {

/// Joins are written in a good order, and those of steps are to run on the shards.
constexpr std::string_view kPostgresqlSettings[] = {"join_collapse_limit = 1",
                                                    "enable_partitionwise_join = on", "jit = off"};

std::string generate(const rel::Outline& outline, Dialect dialect, const Setting& setting,
                     const Inputs& inputs, Stages& stages) {
  Writer writer(dialect, stages, inputs);
  return Generator(outline, setting, writer).result();
}

Script script_for(const rel::Outline& outline, Dialect dialect, const Setting& setting,
                  const Inputs& inputs) {
  ScriptWriter script(dialect);
  return script.finish(generate(outline, dialect, setting, inputs, script));
}

/// One snapshot for all stages. Its end drops them.
std::string begin_query(Dialect dialect) {
  if (dialect.is_sqlite()) return "BEGIN";
  std::string sql =
      "BEGIN ISOLATION LEVEL REPEATABLE READ; SET LOCAL work_mem = '64MB';"
      "SET LOCAL default_statistics_target = 10; SET LOCAL client_connection_check_interval = '1s'";
  for (const std::string_view setting : kPostgresqlSettings) {
    sql += fmt::format("; SET LOCAL {}", setting);
  }
  return sql;
}

}  // namespace

std::string to_sql(const Plan& plan, Dialect dialect, Setting setting) {
  // A script can find a document from a pipe only as the one that was loaded last.
  if (is_piped(setting.context_document)) setting.context_document.clear();
  const rel::Outline outline(plan, dialect.title(), setting.base_uri);
  const Script script = script_for(outline, dialect, setting, Inputs(outline, dialect, setting));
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
  const rel::Outline outline(plan, dialect.title(), setting.base_uri);
  const Inputs inputs(outline, dialect, setting);
  Script script;
  try {
    // A refusal comes before anything is loaded.
    script = script_for(outline, dialect, setting, inputs);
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
    script.select = generate(outline, dialect, setting, inputs, tables);
  }
  tables.explain("the result", script.select);
  ResultReader reader;
  database.execute(script.select, [&](Fields row) { reader.take(row); });
  return reader.finish();
}

}  // namespace xqopt::sql
