#include "algebra/eval/index_scan.h"
#include "algebra/eval/joins.h"
#include "algebra/eval/scalar.h"
#include "algebra/eval/tuples.h"
#include "algebra/rsf/execution.h"
#include "algebra/rsf/rsf.h"
#include "algebra/rsf/rsf.sig.h"

namespace xqopt::rsf {
namespace {

using eval::Compiler;
using eval::Expr;
using eval::Frame;
using eval::Sink;
using eval::Stream;

Stream compile_tuple(Compiler& compiler, const Term& term) {
  Stream tuple;
  for (const Term& name : term.statics()) tuple.columns.push_back({name, compiler.new_slot()});
  tuple.source = compiler.make_tuples(
      [columns = tuple.columns, values = compiler.items(term.inputs())](Frame& frame, Sink sink) {
        eval::LocalArray<eval::Storage, 2> storage(values.size());
        for (size_t i = 0; i < values.size(); ++i) {
          frame.slots[columns[i].slot] = values[i]->binding(frame, storage[i]);
        }
        return sink();
      });
  return tuple;
}

Stream compile_tuple_concat(Compiler& compiler, const Term& term) {
  const auto one_row = [&](const Term& side) {
    Stream rows = compiler.tuples(side);
    if (side.is_any(op::IN, op::Tuple, op::TupleConcat)) return rows;
    return exactly_one(compiler, std::move(rows), "an operand of TupleConcat");
  };
  Stream left = one_row(term[op::TupleConcat.left]);
  return nested_loop(compiler, std::move(left), one_row(term[op::TupleConcat.right]));
}

const Expr* compile_tuple_access(Compiler& compiler, const Term& term) {
  if (term.operand(param::tuple).is(op::IN)) return compiler.items(term.operand(param::field));
  Expr* access = make_return(compiler, compiler.tuples(term.operand(param::tuple)),
                             term.operand(param::field));
  access->traits.is_focus = names_focus(term.operand(param::field));
  return access;
}

Stream compile_order_by(Compiler& compiler, const Term& term) {
  Stream input = compiler.tuples(term.operand(param::input));
  std::vector<eval::SortKey> keys;
  for (const Term& field : term.statics()) {
    if (!field.is(op::By)) eval::refuse_operator(field);
    keys.emplace_back(compiler.items(field[op::By.field], input.columns), field[op::By.direction],
                      field[op::By.empty]);
  }
  return sort(compiler, std::move(input), std::move(keys));
}

Stream compile_map_from_item(Compiler& compiler, const Term& term) {
  const Expr* items = compiler.items(term.operand(param::input));
  const eval::Slot item = compiler.new_slot();
  Stream rows = compiler.tuples(term.operand(param::tuple),
                                {{Term::variable(term.op().implicit_binder), item}});
  rows.source = compiler.make_tuples([=, tuple = rows.source](Frame& frame, Sink sink) {
    return items->each(frame, item, [&] { return tuple->run(frame, sink); });
  });
  return rows;
}

}  // namespace

void add_evaluators(Evaluators& evaluators) {
  evaluators.add_tuples(op::IN, eval::compile_singleton);
  evaluators.add_tuples(op::Tuple, compile_tuple);
  evaluators.add_tuples(op::TupleConcat, compile_tuple_concat);
  evaluators.add_tuples(op::Select, eval::compile_select);
  evaluators.add_tuples(op::IndexScan, eval::compile_index_scan);
  evaluators.add_tuples(op::Product, eval::compile_inner_join);
  evaluators.add_tuples(op::Join, eval::compile_inner_join);
  evaluators.add_tuples(op::MapConcat, eval::compile_dependent_join);
  evaluators.add_tuples(op::MapIndex, eval::compile_number);
  evaluators.add_tuples(op::OrderBy, compile_order_by);
  evaluators.add_tuples(op::MapFromItem, compile_map_from_item);
  evaluators.add_tuples(op::LOuterJoin, [](Compiler& compiler, const Term& term) {
    return outer_join(compiler, eval::JoinTerms(term), term[op::LOuterJoin.index],
                      term[op::LOuterJoin.matched]);
  });
  evaluators.add_tuples(op::GroupBy, compile_group_by);
  evaluators.add_tuples(op::Partition, eval::compile_unary_grouping);
  evaluators.add_tuples(op::TupleTreePattern, compile_tree_pattern);
  evaluators.add_items(op::IN_items, [](Compiler& compiler, const Term& term) {
    return compiler.items(Term::variable(term.op().implicit_read));
  });
  evaluators.add_items(op::TupleAccess, compile_tuple_access);
  evaluators.add_items(op::MapToItem, eval::compile_return);
  evaluators.add_items(op::MapSome, eval::compile_some);
  evaluators.add_items(op::MapEvery, eval::compile_every);
  evaluators.add_items(op::TreeJoin, [](Compiler& compiler, const Term& term) {
    return make_staircase_join(compiler, eval::AxisStep(term),
                               compiler.items(term.operand(param::input)));
  });
}

}  // namespace xqopt::rsf
