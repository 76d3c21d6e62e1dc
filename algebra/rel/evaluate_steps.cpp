// Path steps, and the duplicate elimination that may be one with a step.
#include "algebra/eval/scalar.h"
#include "algebra/guide/operators.h"
#include "algebra/rel/execution.h"
#include "algebra/rel/rel.sig.h"
#include "runtime/document/axes.h"

namespace xqopt::rel {
namespace {

/// The step of a StepJoin or a GuideStepJoin.
class Stepper {
 public:
  explicit Stepper(const Term& term)
      : name(term.operand(param::name)),
        context(term.operand(param::context)),
        axis(parse_axis(term.operand(param::axis).text()).value()),
        test(NodeTest::parse(term.operand(param::test).text(), axis)) {
    if (term.is(op::GuideStepJoin)) {
      by_class.emplace(axis, test, guided::listed_classes(term[op::GuideStepJoin.classes]));
    }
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
  const Term& step_join = term.operand(param::input);
  Names others = names_of(term.statics());
  std::erase(others, step_join.operand(param::name));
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
  const Term& input = term.operand(param::input);
  if ((input.is_any(op::StepJoin, op::GuideStepJoin)) &&
      term.columns().contains(input.operand(param::name)) && !compiler.is_shared(input)) {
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
