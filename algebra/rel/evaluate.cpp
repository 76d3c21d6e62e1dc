// The DAG's nodes, and the operators that move no cells.

#include "algebra/core/core.h"
#include "algebra/eval/watch.h"
#include "algebra/guide/operators.h"
#include "algebra/rel/execution.h"
#include "algebra/rel/rel.h"
#include "algebra/rel/rel.sig.h"
#include "runtime/base/stack.h"

namespace xqopt::rel {
namespace {

Producer compile_unit(DagCompiler&, const Term&) {
  return [](Execution&) { return Table(1); };
}

Producer compile_table(DagCompiler& compiler, const Term& term) {
  return [term, values = compiler.scalars.items(term.dependents())](Execution& execution) {
    Sequence items;
    Cells positions;
    for (const eval::Expr* value : values) {
      value->append(execution.frame, items);
      positions.push_back(Item::integer(static_cast<int64_t>(items.size())));
    }
    Table table(items.size());
    table.add(term.operand(param::position), std::move(positions));
    table.add(term.operand(param::item), {items.begin(), items.end()});
    return table;
  };
}

Producer compile_rename(DagCompiler& compiler, const Term& term) {
  return [term, input = compiler.table(term.operand(param::input))](Execution& execution) {
    Table table = execution.read(input);
    table.add_alias(term.operand(param::name), term.operand(param::old));
    return table;
  };
}

Producer compile_project(DagCompiler& compiler, const Term& term) {
  return [input = compiler.table(term.operand(param::input))](Execution& execution) {
    return execution.read(input);
  };
}

Producer compile_operator(DagCompiler& compiler, const Term& term) {
  static const OperatorTable<Producer (*)(DagCompiler&, const Term&)> kOperators = {
      {op::Unit, compile_unit},
      {op::Table, compile_table},
      {op::Rename, compile_rename},
      {op::Project, compile_project},
      {op::Attach, compile_extension},
      {op::Compute, compile_extension},
      {op::Convert, compile_extension},
      {op::DocLookup, compile_extension},
      {op::DocAccess, compile_extension},
      {op::Expand, compile_extension},
      {op::Aggregate, compile_aggregate},
      {op::Twig, compile_extension},
      {op::Outside, compile_extension},
      {op::Select, compile_select},
      {op::StepJoin, compile_step},
      {op::GuideStepJoin, compile_step},
      {op::Distinct, compile_distinct},
      {op::RowNumber, compile_row_number},
      {op::Rank, compile_rank},
      {op::Classify, compile_classify},
      {op::Union, compile_union},
      {op::Difference, compile_filter_join},
      {op::SemiJoin, compile_filter_join},
      {op::Cross, compile_join},
      {op::Join, compile_join},
      {op::ThetaJoin, compile_join}};
  const auto* found = kOperators.find(term);
  if (found == nullptr) eval::refuse_operator(term);
  return (*found)(compiler, term);
}

const eval::Expr* compile_serialize(eval::Compiler& scalars, const Term& term) {
  DagCompiler compiler(scalars, term);
  const size_t root = compiler.table(term.operand(param::input));
  return scalars.make_items(
      [root, nodes = std::move(compiler.nodes), item = term.operand(param::item),
       order = names_of(term.dependents()) + Names{term.operand(param::item)}](eval::Frame& frame,
                                                                               Sequence& out) {
        const Table table = Execution(nodes, frame).read(root);
        Rows rows = all_rows(table);
        append_in_order(rows, RowOrder(table, order), table[item], out);
      });
}

}  // namespace

size_t DagCompiler::table(const Term& term) {
  if (!numbers_.contains(term)) {
    check_stack();
    Producer produce = compile_operator(*this, term);
    numbers_.emplace(term, nodes.size());
    nodes.push_back({term, needed(term), std::move(produce), 0, scalars.profile_of(term)});
  }
  const size_t number = numbers_.at(term);
  ++nodes[number].readers;
  return number;
}

Table Execution::read(size_t node) {
  const Node& own = nodes_[node];
  State& state = states_[node];
  if (state.error) std::rethrow_exception(state.error);
  if (!state.table) {
    check_stack();
    eval::MeasuredCall call(own.profile);
    try {
      state.table = own.produce(*this);
    } catch (Error& error) {
      frame.run.locate(error, own.term);
      state.error = std::current_exception();
      throw;
    }
    state.table->keep_only(own.needed);
    call.add_rows(state.table->rows());
  }
  return ++state.reads < own.readers ? *state.table : std::move(*state.table);
}

void append_in_order(std::span<uint32_t> rows, const RowOrder& order, const Cells& items,
                     Sequence& out) {
  order.sort(rows);
  for (const uint32_t row : rows) out.append(items_of(items[row]));
}

void add_evaluators(Evaluators& evaluators) {
  core::add_evaluators(evaluators);
  guided::add_evaluators(evaluators);
  evaluators.add_items(op::Serialize, compile_serialize);
}

}  // namespace xqopt::rel
