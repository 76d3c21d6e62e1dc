#pragma once

#include <exception>
#include <functional>
#include <optional>

#include "algebra/eval/compiler.h"
#include "algebra/rel/shapes.h"
#include "algebra/rel/table.h"
#include "runtime/physical/value_index.h"

// The tables below one Serialize, compiled and run: each operator makes its whole table at once.

namespace xqopt::rel {

class Execution;

/// Makes an operator's table.
using Producer = std::function<Table(Execution&)>;

/// One distinct table of the plan.
struct Node {
  Term term;
  VariableSet needed;  ///< The columns that some parent reads. No others are copied.
  Producer produce;
  size_t readers = 0;
  OperatorProfile* profile = nullptr;
};

/// Makes a node of each table. A table that is not shared may be left to its parent to make.
class DagCompiler : public Readers {
 public:
  DagCompiler(eval::Compiler& compiler, const Term& root) : Readers(root), scalars(compiler) {}

  /// The number of the node for `term`, which the caller will read once.
  size_t table(const Term& term);

  eval::Compiler& scalars;
  std::vector<Node> nodes;

 private:
  std::unordered_map<Term, size_t> numbers_;
};

/// One run of the nodes. A table is made when it is first read, and dropped after its last reader.
class Execution {
 public:
  Execution(const std::vector<Node>& nodes, eval::Frame& own_frame)
      : frame(own_frame), nodes_(nodes), states_(nodes.size()) {}

  Table read(size_t node);
  /// Notes that a table that is being made has grown by `added` rows, to `rows`.
  void grow(size_t added, size_t rows) const {
    frame.run.tick(added);
    check_rows(rows);
  }

  eval::Frame& frame;

 private:
  struct State {
    std::optional<Table> table;
    std::exception_ptr error;  // A join may drop an error that another reader then meets.
    size_t reads = 0;
  };

  const std::vector<Node>& nodes_;
  std::vector<State> states_;
};

/// A scalar expression on the cells of a row.
class RowExpression {
 public:
  /// `sequences` are further variables, which the caller binds.
  RowExpression(eval::Compiler& compiler, const Term& value, const Term& table,
                const eval::Columns& sequences = {});

  /// The columns to pass to at().
  std::vector<const Item*> columns(const Table& table) const { return table.columns(names_); }
  /// The expression, with the cells of `row` bound in the frame.
  const eval::Expr& at(const std::vector<const Item*>& columns, uint32_t row,
                       eval::Frame& frame) const {
    for (size_t i = 0; i < slots_.size(); ++i) frame.bind(slots_[i], items_of(columns[i][row]));
    return *value_;
  }

 private:
  Names names_;
  std::vector<eval::Slot> slots_;
  const eval::Expr* value_;
};

/// Both inputs of a join, or nothing if one is empty, in which case an error of the other is
/// dropped.
std::optional<std::pair<Table, Table>> read_both(Execution& execution, size_t left, size_t right);

/// Finds the right rows that a join pairs with a left row. Both tables must outlast it.
class JoinPartners {
 public:
  JoinPartners(const Term& join, const Table& left, const Table& right, eval::Run& run);

  void append(uint32_t row, Rows& out);
  /// How many there are. An index tells that without a visit to each.
  uint64_t count(uint32_t row);

 private:
  /// Of the right rows that agree with `row` in the keys; null where an index does not pay.
  ValueIndex* index_for(uint32_t row);

  eval::Run& run_;
  Partition candidates_;
  Rows groups_;
  // These are for a ThetaJoin.
  std::optional<Comparison> comparison_;
  const Item* probes_ = nullptr;
  const Item* values_ = nullptr;
  std::vector<std::unique_ptr<ValueIndex>> indexes_;
};

/// Appends the items of some rows, sorted by `order`.
void append_in_order(std::span<uint32_t> rows, const RowOrder& order, const Cells& items,
                     Sequence& out);

// One function for each kind of operator.
Producer compile_extension(DagCompiler& compiler, const Term& term);
Producer compile_aggregate(DagCompiler& compiler, const Term& term);
Producer compile_select(DagCompiler& compiler, const Term& term);
Producer compile_step(DagCompiler& compiler, const Term& term);
Producer compile_distinct(DagCompiler& compiler, const Term& term);
Producer compile_row_number(DagCompiler& compiler, const Term& term);
Producer compile_rank(DagCompiler& compiler, const Term& term);
Producer compile_classify(DagCompiler& compiler, const Term& term);
Producer compile_union(DagCompiler& compiler, const Term& term);
Producer compile_filter_join(DagCompiler& compiler, const Term& term);
Producer compile_join(DagCompiler& compiler, const Term& term);

}  // namespace xqopt::rel
