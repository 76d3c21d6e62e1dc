#include "tools/api/parts/engine.h"

#include <fmt/core.h>

#include "algebra/registry.h"
#include "algebra/rel/q/q.h"
#include "algebra/rel/sql/sql.h"
#include "runtime/serialize/serializer.h"
#include "runtime/value/heap.h"
#include "tools/api/parts/input.h"

namespace xqopt::parts {
namespace {

/// The engine loads it, and not this process.
std::string document_path(const api::Context& context) {
  if (context.xml && !context.file) {
    throw Error("", "SQL and q need the context document as a file, and not as text");
  }
  return context.file.value_or("");
}

sql::Setting sql_setting(const Source& source, const api::Context& given) {
  const DynamicContext context = context_without_document(source, given);
  return {document_path(given), context.base_uri, context.variables, context.xml_options};
}

std::string run_as_sql(const Plan& plan, const Source& source, const api::Context& context,
                       const api::Execution& execution) {
  compile(plan);  // As in through_q().
  const sql::Setting setting = sql_setting(source, context);
  const std::unique_ptr<sql::Database> database = sql::open_database(*execution.engine);
  return serialize(sql::run(plan, *database, setting, {execution.as_emitted, execution.explain}));
}

std::string through_q(decltype(q::run)& work, const Plan& plan, const Source& source,
                      const api::Context& context) {
  compile(plan);  // A plan from a file may read a column that it lacks.
  return work(plan, context_without_document(source, context), document_path(context));
}

std::string run_as_q(const Plan& plan, const Source& source, const api::Context& context,
                     const api::Execution& execution) {
  if (execution.engine != "q") throw Error("", "--engine q takes no address");
  if (execution.explain) throw Error("", "--explain needs an SQL engine");
  return through_q(q::run, plan, source, context);
}

constexpr Engine kEngines[] = {
    {"sqlite", run_as_sql, "rel"},
    {"postgresql", run_as_sql, "rel"},
    {"postgres", run_as_sql, "rel"},
    {"q", run_as_q, "rel"},
};

}  // namespace

const Engine& find_engine(const std::string& address) {
  sql::Texts names;
  for (const Engine& engine : kEngines) {
    if (engine.name == address.substr(0, address.find(':'))) return engine;
    names.emplace_back(engine.name);
  }
  // The address is not quoted, since it may hold a password.
  throw Error("", fmt::format("--engine must start with one of {}", sql::joined(names, ", ")));
}

std::string sql_script(const Plan& plan, const Source& source, const api::EmitOptions& options) {
  const sql::Dialect dialect = sql::Dialect::named(options.dialect);
  Heap heap;
  const Heap::Scope scope(heap);
  return sql::to_sql(plan, dialect, sql_setting(source, options.context));
}

std::string q_script(const Plan& plan, const Source& source, const api::Context& context) {
  Heap heap;
  const Heap::Scope scope(heap);
  return through_q(q::to_script, plan, source, context);
}

}  // namespace xqopt::parts
