#include "algebra/rel/sql/script.h"

#include <fmt/core.h>

#include <algorithm>

#include "algebra/rel/sql/store.h"

namespace xqopt::sql {
namespace {

/// SQLite's parser copies a common table expression for each reference to it, which is exponential
/// in a DAG. It gives up at 65535 references to a table, and is slow well before that.
constexpr size_t kMostExpandedReferences = 10'000;

/// The words after FROM and JOIN, outside string literals.
std::vector<std::string_view> tables_named_in(std::string_view sql) {
  std::vector<std::string_view> names;
  bool is_quoted = false;
  for (; !sql.empty(); sql.remove_prefix(1)) {
    is_quoted ^= sql[0] == '\'';
    if (is_quoted || (!sql.starts_with(" FROM ") && !sql.starts_with(" JOIN "))) continue;
    const std::string_view rest = sql.substr(std::string_view(" FROM ").size());
    names.push_back(rest.substr(0, rest.find_first_of(" )\n")));
  }
  return names;
}

}  // namespace

std::string stage_indexes(const std::string& name, bool for_steps) {
  return for_steps ? node_indexes(name)
                   : fmt::format("CREATE UNIQUE INDEX {0}_pre ON {0} (pre)", name);
}

void ScriptWriter::add(const std::string& name, const std::string& select) {
  Table table{name, select};
  for (const std::string_view read : tables_named_in(select)) {
    const auto known = numbers_.find(read);
    if (known != numbers_.end()) table.reads.push_back(known->second);
    const size_t within = known == numbers_.end() ? 0 : tables_[known->second].expanded;
    table.expanded = std::min(table.expanded + within + 1, kMostExpandedReferences);
  }
  numbers_[name] = tables_.size();
  tables_.push_back(std::move(table));
}

void ScriptWriter::index_nodes(const std::string& name, bool for_steps) {
  tables_[numbers_.at(name)].indexes.insert(stage_indexes(name, for_steps));
}

std::string ScriptWriter::statement(size_t table, const std::vector<bool>& made) const {
  std::set<size_t> pending(tables_[table].reads.begin(), tables_[table].reads.end());
  Texts expressions;
  while (!pending.empty()) {
    const size_t number = pending.extract(std::prev(pending.end())).value();
    if (made[number]) continue;
    const Table& own = tables_[number];
    expressions.push_back(fmt::format("{} AS MATERIALIZED (\n  {})", own.name, own.select));
    pending.insert(own.reads.begin(), own.reads.end());
  }
  std::ranges::reverse(expressions);
  return (expressions.empty() ? "" : "WITH\n" + joined(expressions, ",\n") + "\n") +
         tables_[table].select + ";\n";
}

Script ScriptWriter::finish(const std::string& result) {
  add("", result);
  tables_.back().readers = 1;
  for (size_t number = tables_.size(); number-- > 0;) {
    if (tables_[number].readers == 0) continue;
    for (const size_t read : tables_[number].reads) ++tables_[read].readers;
  }
  const bool is_cut = dialect_.is_sqlite() && tables_.back().expanded == kMostExpandedReferences;
  std::vector<bool> made(tables_.size());
  Script script;
  for (size_t number = 0; is_cut && number < tables_.size(); ++number) {
    const Table& table = tables_[number];
    if (table.readers < 2) continue;
    script.preparation +=
        fmt::format("CREATE TEMP TABLE {} AS\n{}", table.name, statement(number, made));
    for (const std::string& index : table.indexes) script.preparation += index + ";\n";
    made[number] = true;
  }
  script.select = statement(tables_.size() - 1, made);
  return script;
}

}  // namespace xqopt::sql
