#include "tools/xqopt/engine.h"

#include <fmt/core.h>

#include "algebra/registry.h"
#include "algebra/rel/q/q.h"
#include "algebra/rel/sql/sql.h"
#include "runtime/serialize/serializer.h"
#include "runtime/value/heap.h"

namespace xqopt::cli {
namespace {

/// What make_context() gives, but with the context document left to the engine.
DynamicContext engine_context(const Source& source, Arguments arguments) {
  arguments.options.erase("--context");
  return make_context(source, arguments);
}

/// Only its name is read: doc() resolves beside the query.
SourcePtr named_source(const Arguments& arguments) {
  return make_source(arguments.operands.empty() ? "<expression>" : arguments.operands[0], "");
}

sql::Setting sql_setting(const Source& source, const Arguments& arguments) {
  const DynamicContext context = engine_context(source, arguments);
  return {arguments.value("--context").value_or(""), context.base_uri, context.variables,
          context.xml_options};
}

std::string run_as_sql(const Plan& plan, const Source& source, const Arguments& arguments) {
  sql::RunOptions options{.as_emitted = arguments.has("--as-emitted")};
  if (arguments.has("--explain")) options.explain = report;
  compile(plan);  // As in through_q().
  const std::unique_ptr<sql::Database> database = sql::open_database(*arguments.value("--engine"));
  return serialize(sql::run(plan, *database, sql_setting(source, arguments), options));
}

std::string through_q(decltype(q::run)& work, const Plan& plan, const Source& source,
                      const Arguments& arguments) {
  compile(plan);  // A plan from a file may read a column that it lacks.
  return work(plan, engine_context(source, arguments), arguments.value("--context").value_or(""));
}

std::string run_as_q(const Plan& plan, const Source& source, const Arguments& arguments) {
  if (arguments.value("--engine") != "q") throw Error("", "--engine q takes no address");
  if (arguments.has("--explain")) throw Error("", "--explain needs an SQL engine");
  return through_q(q::run, plan, source, arguments);
}

struct Engine {
  std::string_view name;  ///< What --engine holds before any colon.
  std::string (*run)(const Plan&, const Source&, const Arguments&);
  std::string_view algebra;  ///< The one that it implies.
};

constexpr Engine kEngines[] = {
    {"sqlite", run_as_sql, "rel"},
    {"postgresql", run_as_sql, "rel"},
    {"postgres", run_as_sql, "rel"},
    {"q", run_as_q, "rel"},
};

const Engine& chosen_engine(const Arguments& arguments) {
  const std::string address = arguments.value("--engine").value();
  sql::Texts names;
  for (const Engine& engine : kEngines) {
    if (engine.name == address.substr(0, address.find(':'))) return engine;
    names.emplace_back(engine.name);
  }
  // The address is not quoted, since it may hold a password.
  throw Error("", fmt::format("--engine must start with one of {}", sql::joined(names, ", ")));
}

}  // namespace

Options engine_options() {
  return {
      {"--engine", "NAME|URL", "Run the plan in rel on sqlite, sqlite:FILE, postgresql://... or q"},
      {"--explain", "", "Print each SQL statement with the engine's plan for it"},
      {"--as-emitted", "", "Run the SQL as --emit sql writes it, and not table by table"}};
}

std::string_view algebra_of_engine(const Arguments& arguments) {
  return arguments.has("--engine") ? chosen_engine(arguments).algebra : "";
}

std::string run_on_engine(const Plan& plan, const Source& source, const Arguments& arguments) {
  return chosen_engine(arguments).run(plan, source, arguments);
}

std::string emit_sql(const Rewritten& rewritten, const Arguments& arguments) {
  const sql::Dialect dialect = sql::Dialect::named(arguments.value("--dialect").value_or("sqlite"));
  Heap heap;
  const Heap::Scope scope(heap);
  return sql::to_sql(rewritten.plan(), dialect, sql_setting(*named_source(arguments), arguments));
}

std::string emit_q(const Rewritten& rewritten, const Arguments& arguments) {
  Heap heap;
  const Heap::Scope scope(heap);
  return through_q(q::to_script, rewritten.plan(), *named_source(arguments), arguments);
}

}  // namespace xqopt::cli
