#pragma once

#include <functional>

#include "algebra/rel/sql/block.h"
#include "algebra/rel/sql/inputs.h"

namespace xqopt::sql {

/// Where stages go: into one statement, or one by one into a database.
class Stages {
 public:
  virtual ~Stages() = default;

  /// Throws the query's error, if it runs the SELECT.
  virtual void add(const std::string& name, const std::string& select) = 0;
  /// The same for a SELECT whose joins all stay within a document.
  virtual void add_within_documents(const std::string& name, const std::string& select) {
    add(name, select);
  }
  /// False if that is not known.
  virtual bool is_empty(const std::string& /*name*/) { return false; }
  /// Says that a stage holds nodes, and whether steps will search it.
  virtual void index_nodes(const std::string& /*name*/, bool /*for_steps*/) {}
  /// Whether the inputs have been loaded for this run.
  virtual bool has_loaded() const { return false; }
  /// Throws the error of an input that could not be loaded.
  virtual void require(const Input& /*input*/) {}
};

/// Names tables and columns, and puts blocks together.
class Writer {
 public:
  Writer(Dialect own_dialect, Stages& own_stages, const Inputs& own_inputs)
      : dialect(own_dialect), stages(own_stages), inputs(own_inputs) {}

  std::string new_alias(char letter) { return letter + std::to_string(++aliases_); }
  /// Returns the name of the new stage.
  std::string add_stage(std::string_view hint, const std::string& select,
                        bool stays_in_documents = false);
  /// `rest` follows the WHERE clause.
  Stage close(const Block& block, std::string_view hint = "rows", const std::string& rest = "");
  Block scan(const Stage& stage);
  /// Starts a new block over the rows of this one.
  void renew(Block& block, std::string_view hint = "rows") { block = scan(close(block, hint)); }
  /// Renews a block that may fail or has grown large.
  void settle(Block& block, std::string_view hint);
  /// All rows of the blocks, which have the same columns.
  Stage unite(const std::vector<Block>& blocks, std::string_view hint);

  /// `table` includes its alias. SQLite is held to this order of the tables.
  void join(Block& block, const std::string& table, const Texts& on, bool is_outer = false) const;
  /// That `right`, as the inner side of a join, agrees with `left` in these columns.
  Texts agree(const Block& left, const Block& right, const Texts& keys) const;
  /// Keeps the rows that agree with some row of the stage, or with none.
  void restrict(Block& block, const Stage& stage, const Texts& keys, bool wanted);

  /// The alias of a node's row in `store`, which is joined if need be.
  std::string row_of(Block& block, const Value& node, const std::string& store);
  /// What `read` makes of the alias of a node's row and the name of its table.
  std::string property(
      Block& block, const Value& node,
      const std::function<std::string(const std::string&, const std::string&)>& read);
  /// The terms of an ORDER BY on these order columns.
  Texts order_terms(const Block& block, const Texts& columns) const;
  Texts order_terms(const Value& value) const;
  /// The terms of a PARTITION BY or a GROUP BY.
  static Texts group_terms(const Block& block, const Texts& columns);
  static std::string over(const Texts& partition, const Texts& order);

  const Dialect dialect;
  Stages& stages;
  const Inputs& inputs;

 private:
  std::string identifier(const std::string& column, std::optional<Type> type);
  /// The columns as a stage has them, and the results of the SELECT that makes it.
  Columns named(const Columns& columns, Texts& results);

  int aliases_ = 0;
  int stage_count_ = 0;
  std::map<std::pair<std::string, std::optional<Type>>, std::string> identifiers_;
  std::set<std::string> taken_;
};

}  // namespace xqopt::sql
