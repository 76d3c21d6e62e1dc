#pragma once

#include <map>

#include "algebra/rel/sql/writer.h"

namespace xqopt::sql {

/// A query as text that runs later.
struct Script {
  /// Statements that make temporary tables; mostly none.
  std::string preparation;
  std::string select;
};

/// Collects stages as common table expressions.
class ScriptWriter final : public Stages {
 public:
  explicit ScriptWriter(Dialect dialect) : dialect_(dialect) {}

  void add(const std::string& name, const std::string& select) override;
  void index_nodes(const std::string& name, bool for_steps) override;
  Script finish(const std::string& result);

 private:
  struct Table {
    std::string name;
    std::string select;
    std::vector<size_t> reads;  ///< An entry for each reference to an earlier table.
    /// The table references in it once each of these is replaced by its definition. Saturates.
    size_t expanded = 0;
    size_t readers = 0;
    std::set<std::string> indexes;
  };

  /// The SELECT of a table with the expressions that it needs, short of those that are `made`.
  std::string statement(size_t table, const std::vector<bool>& made) const;

  Dialect dialect_;
  std::vector<Table> tables_;
  std::map<std::string, size_t, std::less<>> numbers_;
};

/// The statements for Stages::index_nodes().
std::string stage_indexes(const std::string& name, bool for_steps);

}  // namespace xqopt::sql
