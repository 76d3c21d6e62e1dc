// The operators that evaluate a scalar expression for each row.
#include "algebra/rel/execution.h"
#include "algebra/rel/rel.sig.h"
#include "runtime/value/atomize.h"

namespace xqopt::rel {
namespace {

/// A Content, compiled.
struct ContentInput {
  Term term;
  size_t table;
  eval::Slot slot;
  bool is_ordered;  ///< False if its reader only counts.
};

/// The sequences of a Content for the rows of a loop.
class ContentReader {
 public:
  ContentReader(const ContentInput& input, const Table& loop, Execution& execution)
      : slot_(input.slot),
        table_(execution.read(input.table)),
        items_(table_[input.term.operand(param::item)]),
        partition_(table_, input.term.operands(param::keys)),
        groups_(partition_.match(loop)),
        order_(table_, input.is_ordered ? names_of(input.term.dependents()) +
                                              Names{input.term.operand(param::item)}
                                        : Names()) {}

  void bind(uint32_t row, eval::Frame& frame) {
    if (groups_[row] != current_) {
      current_ = groups_[row];
      sequence_.clear();
      append_in_order(partition_.rows(current_), order_, items_, sequence_);
      frame.run.tick(sequence_.size());
    }
    frame.bind(slot_, sequence_);
  }

 private:
  eval::Slot slot_;
  Table table_;
  const Cells& items_;
  Partition partition_;
  Rows groups_;
  RowOrder order_;
  uint32_t current_ = Partition::kNone;
  Sequence sequence_;
};

bool only_counts(const Term& value) {
  return (is_call(value, "count") || is_call(value, "exists") || is_call(value, "empty")) &&
         value[op::Call.arguments][0].is_variable();
}

/// Adds to each row the value of an expression: as one cell, or as a row for each item.
class Extension {
 public:
  Extension(DagCompiler& compiler, const Term& term)
      : term_(term),
        needed_(compiler.needed(term)),
        input_(compiler.table(term.inputs()[0])),
        expands_(term.is_any(op::Expand, op::Outside)),
        value_(compiler.scalars, added_value(term), term.inputs()[0], add_contents(compiler)) {}

  Table operator()(Execution& execution) const {
    Table table = execution.read(input_);
    std::vector<std::unique_ptr<ContentReader>> readers;
    for (const ContentInput& content : contents_) {
      if (table.rows() == 0) break;
      readers.push_back(std::make_unique<ContentReader>(content, table, execution));
    }
    Rows rows = all_rows(table);
    // Trees stand in the order of their creation, which should be that of the iterations.
    if (term_.is_any(op::Twig, op::Outside)) {
      RowOrder(table, term_.operands(param::keys)).sort(rows);
    }

    const std::vector<const Item*> columns = value_.columns(table);
    Cells items(expands_ ? 0 : table.rows());
    Cells positions;
    Rows sources;
    Sequence scratch;
    execution.grow(rows.size(), rows.size());
    for (const uint32_t row : rows) {
      for (const auto& reader : readers) reader->bind(row, execution.frame);
      const Items value = value_.at(columns, row, execution.frame).view(execution.frame, scratch);
      if (!expands_) {
        if (value.size() > 1) refuse_many(value, "a cell");
        items[row] = value.empty() ? empty_cell() : value[0];
        continue;
      }
      execution.grow(value.size(), items.size() + value.size());
      items.insert(items.end(), value.begin(), value.end());
      sources.resize(items.size(), row);
      for (int64_t i = 1; i <= std::ssize(value); ++i) positions.push_back(Item::integer(i));
    }
    if (expands_) {
      table = gathered(table, sources, needed_);
      table.add(term_.operand(param::position), std::move(positions));
    }
    table.add(term_[expands_ ? 1 : 0], std::move(items));
    return table;
  }

 private:
  eval::Columns add_contents(DagCompiler& compiler) {
    eval::Columns sequences;
    for (const Term& content : term_.inputs().subspan(1)) {
      if (!content.is(op::Content)) eval::refuse_operator(content);
      contents_.push_back({content, compiler.table(content[op::Content.input]),
                           compiler.scalars.new_slot(), !only_counts(term_.dependents()[0])});
      sequences.push_back({content[op::Content.name], contents_.back().slot});
    }
    return sequences;
  }

  Term term_;
  VariableSet needed_;
  size_t input_;
  bool expands_;
  std::vector<ContentInput> contents_;
  RowExpression value_;
};

}  // namespace

RowExpression::RowExpression(eval::Compiler& compiler, const Term& value, const Term& table,
                             const eval::Columns& sequences) {
  eval::Columns scope;
  for (const Term& name : value.free_variables() & table.columns()) {
    names_.push_back(name);
    slots_.push_back(compiler.new_slot());
    scope.push_back({name, slots_.back()});
  }
  scope.insert(scope.end(), sequences.begin(), sequences.end());
  value_ = compiler.items(value, scope);
}

Producer compile_extension(DagCompiler& compiler, const Term& term) {
  return Extension(compiler, term);
}

Producer compile_select(DagCompiler& compiler, const Term& term) {
  return [input = compiler.table(term.operand(param::input)), needed = compiler.needed(term),
          condition = RowExpression(compiler.scalars, term.operand(param::condition),
                                    term.operand(param::input))](Execution& execution) {
    const Table table = execution.read(input);
    const std::vector<const Item*> columns = condition.columns(table);
    execution.grow(table.rows(), table.rows());
    Rows kept;
    for (uint32_t row = 0; row < table.rows(); ++row) {
      if (condition.at(columns, row, execution.frame).truth(execution.frame)) kept.push_back(row);
    }
    return gathered(table, kept, needed);
  };
}

}  // namespace xqopt::rel
