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

/// For a table that is no operator of rel, such as the sample behind an estimate.
Producer compile_from_tuples(DagCompiler& compiler, const Term& term) {
  const eval::Stream stream = compiler.scalars.tuples(term);
  return [stream](Execution& execution) {
    std::vector<Cells> columns(stream.columns.size());
    size_t rows = 0;
    stream.source->run(execution.frame, [&] {
      for (size_t i = 0; i < columns.size(); ++i) {
        const Items cell = execution.frame[stream.columns[i].slot];
        columns[i].push_back(cell.empty() ? empty_cell() : cell[0]);
      }
      ++rows;
      return true;
    });
    Table table(rows);
    for (size_t i = 0; i < columns.size(); ++i) {
      table.add(stream.columns[i].name, std::move(columns[i]));
    }
    return table;
  };
}

using CompileTable = Producer (*)(DagCompiler&, const Term&);

const std::vector<std::pair<TypedOperator, CompileTable>>& table_operators() {
  static const std::vector<std::pair<TypedOperator, CompileTable>> kOperators = {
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
  return kOperators;
}

Producer compile_operator(DagCompiler& compiler, const Term& term) {
  for (const auto& [op, compile] : table_operators()) {
    if (term.is(op)) return compile(compiler, term);
  }
  return compile_from_tuples(compiler, term);
}

/// The rows of a table one by one, for a reader that is no operator of rel.
eval::Stream compile_as_tuples(eval::Compiler& scalars, const Term& term) {
  const Names names = term.columns().by_name();
  DagCompiler compiler(scalars, op::Distinct(names, term));  // That reads every column.
  const size_t root = compiler.table(term);
  eval::Columns columns;
  for (const Term& name : names) columns.push_back({name, scalars.new_slot()});
  auto push = [=, nodes = std::move(compiler.nodes)](eval::Frame& frame, eval::Sink sink) {
    const Table table = Execution(nodes, frame).read(root);
    const std::vector<const Item*> cells = table.columns(names);
    for (size_t row = 0; row < table.rows(); ++row) {
      for (size_t i = 0; i < cells.size(); ++i) {
        frame.bind(columns[i].slot, items_of(cells[i][row]));
      }
      if (!sink()) return false;
    }
    return true;
  };
  return {scalars.make_tuples(std::move(push)), columns};
}

/// How an operator finds the rows that go together, if it has to.
std::string_view method_of(const Term& term) {
  if (term.is(op::ThetaJoin)) {
    const Comparison comparison = Comparison::parse(term[op::ThetaJoin.comparison].text()).value();
    if (!ValueIndex::supports(comparison)) return "loop";
    return comparison.relation == Relation::Equal ? "hash" : "sorted";
  }
  return term.is_any(op::Join, op::SemiJoin, op::Difference) ? "hash" : "";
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
    if (OperatorProfile* profile = nodes.back().profile) profile->method = method_of(term);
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
  for (const auto& [op, compile] : table_operators()) evaluators.add_tuples(op, compile_as_tuples);
}

}  // namespace xqopt::rel
