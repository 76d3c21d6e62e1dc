#include "tools/xqopt/engine.h"

#include <fmt/core.h>

#include "algebra/rel/sql/sql.h"
#include "runtime/serialize/serializer.h"
#include "runtime/value/heap.h"

namespace xqopt::cli {
namespace {

/// What make_context() gives, but with the context document left to the database.
sql::Setting sql_setting(const Source& source, Arguments arguments) {
  const std::string document = arguments.value("--context").value_or("");
  arguments.options.erase("--context");
  const DynamicContext context = make_context(source, arguments);
  return {document, context.base_uri, context.variables, context.xml_options};
}

std::string run_as_sql(const Plan& plan, const Source& source, const Arguments& arguments) {
  sql::RunOptions options{.as_emitted = arguments.has("--as-emitted")};
  if (arguments.has("--explain")) options.explain = report;
  const std::unique_ptr<sql::Database> database = sql::open_database(*arguments.value("--engine"));
  return serialize(sql::run(plan, *database, sql_setting(source, arguments), options));
}

struct Engine {
  std::string_view name;  ///< What --engine holds before any colon.
  std::string (*run)(const Plan&, const Source&, const Arguments&);
};

constexpr Engine kEngines[] = {
    {"sqlite", run_as_sql},
    {"postgresql", run_as_sql},
    {"postgres", run_as_sql},
};

}  // namespace

Options engine_options() {
  return {
      {"--engine", "NAME|URL", "Run the plan in rel on sqlite, sqlite:FILE or postgresql://..."},
      {"--explain", "", "Print each SQL statement with the engine's plan for it"},
      {"--as-emitted", "", "Run the SQL as --emit sql writes it, and not table by table"}};
}

std::string run_on_engine(const Plan& plan, const Source& source, const Arguments& arguments) {
  const std::string address = arguments.value("--engine").value();
  sql::Texts names;
  for (const Engine& engine : kEngines) {
    if (engine.name == address.substr(0, address.find(':')))
      return engine.run(plan, source, arguments);
    names.emplace_back(engine.name);
  }
  // The address is not quoted, since it may hold a password.
  throw Error("", fmt::format("--engine must start with one of {}", sql::joined(names, ", ")));
}

std::string emit_sql(const Rewritten& rewritten, const Arguments& arguments) {
  const sql::Dialect dialect = sql::Dialect::named(arguments.value("--dialect").value_or("sqlite"));
  // Only its name is read: doc() resolves beside the query.
  const SourcePtr source =
      make_source(arguments.operands.empty() ? "<expression>" : arguments.operands[0], "");
  Heap heap;
  const Heap::Scope scope(heap);
  return sql::to_sql(rewritten.plan(), dialect, sql_setting(*source, arguments));
}

}  // namespace xqopt::cli
