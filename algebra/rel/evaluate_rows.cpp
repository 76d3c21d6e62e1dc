// The operators that evaluate a scalar expression or a step for each row.
#include <algorithm>

#include "algebra/eval/scalar.h"
#include "algebra/guide/operators.h"
#include "algebra/rel/execution.h"
#include "runtime/document/axes.h"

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
        items_(table_[input.term[1]]),
        partition_(table_, input.term.operands("keys")),
        groups_(partition_.match(loop)),
        order_(table_, input.is_ordered ? names_of(input.term.dependents()) + Names{input.term[1]}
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
  if (!value.is("Call") || value.inputs().size() != 1 || !value[1].is_variable()) return false;
  return value[0].text() == "count" || value[0].text() == "exists" || value[0].text() == "empty";
}

/// Adds to each row the value of an expression: as one cell, or as a row for each item.
class Extension {
 public:
  Extension(DagCompiler& compiler, const Term& term)
      : term_(term),
        needed_(compiler.needed(term)),
        input_(compiler.table(term.inputs()[0])),
        expands_(term.is("Expand") || term.is("Outside")),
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
    if (term_.is("Twig") || term_.is("Outside")) RowOrder(table, term_.operands("keys")).sort(rows);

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
      table.add(term_[0], std::move(positions));
    }
    table.add(term_[expands_ ? 1 : 0], std::move(items));
    return table;
  }

 private:
  eval::Columns add_contents(DagCompiler& compiler) {
    eval::Columns sequences;
    for (const Term& content : term_.inputs().subspan(1)) {
      if (!content.is("Content")) eval::refuse_operator(content);
      if (!set_of(term_.operands("keys")).includes(set_of(content.operands("keys")))) {
        raise("XPST0008", term_.op().name + " must list all the keys of its contents");
      }
      contents_.push_back({content, compiler.table(content.inputs()[0]),
                           compiler.scalars.new_slot(), !only_counts(term_.dependents()[0])});
      sequences.push_back({content[0], contents_.back().slot});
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

/// The step of a StepJoin or a GuideStepJoin.
class Stepper {
 public:
  explicit Stepper(const Term& term)
      : name(term[0]),
        context(term.operand("context")),
        axis(parse_axis(term[1].text()).value()),
        test(NodeTest::parse(term[2].text(), axis)) {
    if (term.is("GuideStepJoin"))
      by_class.emplace(axis, test, guided::listed_classes(term.operands("classes")));
  }

  void from(Item node, Sequence& out) const {
    by_class ? by_class->from(node, out) : step(axis, test, node, out);
  }
  void from_all(Items nodes, Sequence& out) const {
    by_class ? by_class->from_all(nodes, out) : staircase_join(axis, test, nodes, out);
  }

  /// False for an empty cell.
  bool can_start_from(Item cell) const {
    if (!cell.is_atomic()) return cell.is_node();
    raise(names_focus(context) ? "XPTY0020" : "XPTY0019",
          "a step on the " + std::string(axis_name(axis)) + " axis starts from " + describe(cell) +
              ", which is not a node");
  }

  Table result(const Table& input, const Rows& sources, const Sequence& nodes,
               const VariableSet& needed) const {
    Table table = gathered(input, sources, needed);
    table.add(name, {nodes.begin(), nodes.end()});
    return table;
  }

  Term name;
  Term context;
  Axis axis;
  NodeTest test;
  std::optional<GuidedStep> by_class;
};

/// A Distinct over a StepJoin: one staircase join for each group of the other columns.
Producer compile_staircase(DagCompiler& compiler, const Term& term) {
  const Term& step_join = term.inputs()[0];
  Names others = names_of(term.statics());
  std::erase(others, step_join[0]);
  return [others, step = Stepper(step_join), needed = compiler.needed(term),
          input = compiler.table(step_join.inputs()[0])](Execution& execution) {
    const Table table = execution.read(input);
    const Cells& cells = table[step.context];
    Partition partition(table, others);
    Sequence contexts;
    Sequence nodes;
    Rows sources;
    for (uint32_t group = 0; group < partition.size(); ++group) {
      contexts.clear();
      for (const uint32_t row : partition.rows(group)) {
        if (step.can_start_from(cells[row])) contexts.push_back(cells[row]);
      }
      step.from_all(contexts, nodes);
      execution.grow(nodes.size() - sources.size() + 1, nodes.size());
      sources.resize(nodes.size(), partition.first_rows()[group]);
    }
    return step.result(table, sources, nodes, needed);
  };
}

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
  return [input = compiler.table(term[1]), needed = compiler.needed(term),
          condition = RowExpression(compiler.scalars, term[0], term[1])](Execution& execution) {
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

Producer compile_step(DagCompiler& compiler, const Term& term) {
  return [own = Stepper(term), needed = compiler.needed(term),
          input = compiler.table(term.inputs()[0])](Execution& execution) {
    const Table table = execution.read(input);
    const Cells& contexts = table[own.context];
    Sequence nodes;
    Rows sources;
    for (uint32_t row = 0; row < table.rows(); ++row) {
      if (own.can_start_from(contexts[row])) own.from(contexts[row], nodes);
      execution.grow(nodes.size() - sources.size() + 1, nodes.size());
      sources.resize(nodes.size(), row);
    }
    return own.result(table, sources, nodes, needed);
  };
}

Producer compile_distinct(DagCompiler& compiler, const Term& term) {
  const Term& input = term.inputs()[0];
  if ((input.is("StepJoin") || input.is("GuideStepJoin")) && term.columns().contains(input[0]) &&
      compiler.is_unshared(input)) {
    return compile_staircase(compiler, term);
  }
  return
      [term, needed = compiler.needed(term), node = compiler.table(input)](Execution& execution) {
        const Table table = execution.read(node);
        execution.grow(table.rows(), table.rows());
        return gathered(table, Partition(table, term.statics()).first_rows(), needed);
      };
}

}  // namespace xqopt::rel
