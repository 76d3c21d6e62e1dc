#include "algebra/eval/joins.h"
#include "algebra/eval/scalar.h"
#include "algebra/eval/tuples.h"
#include "algebra/rsf/execution.h"
#include "algebra/rsf/rsf.h"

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
        eval::LocalArray<Sequence, 2> scratch(values.size());
        for (size_t i = 0; i < values.size(); ++i) {
          frame.bind(columns[i].slot, values[i]->view(frame, scratch[i]));
        }
        return sink();
      });
  return tuple;
}

Stream compile_tuple_concat(Compiler& compiler, const Term& term) {
  const auto one_row = [&](const Term& side) {
    Stream rows = compiler.tuples(side);
    if (side.is("IN") || side.is("Tuple") || side.is("TupleConcat")) return rows;
    return exactly_one(compiler, std::move(rows), "an operand of TupleConcat");
  };
  Stream left = one_row(term[0]);
  return nested_loop(compiler, std::move(left), one_row(term[1]));
}

const Expr* compile_tuple_access(Compiler& compiler, const Term& term) {
  if (term[1].is("IN")) return compiler.items(term[0]);
  Expr* access = make_return(compiler, compiler.tuples(term[1]), term[0]);
  access->traits.is_focus = names_focus(term[0]);
  return access;
}

Stream compile_order_by(Compiler& compiler, const Term& term) {
  Stream input = compiler.tuples(term.inputs()[0]);
  std::vector<eval::SortKey> keys;
  for (const Term& field : term.statics()) {
    if (!field.is("By")) eval::refuse_operator(field);
    keys.emplace_back(compiler.items(field[0], input.columns), field[1], field[2]);
  }
  return sort(compiler, std::move(input), std::move(keys));
}

Stream compile_map_from_item(Compiler& compiler, const Term& term) {
  const Expr* items = compiler.items(term[1]);
  const eval::Slot item = compiler.new_slot();
  Stream rows = compiler.tuples(term[0], {{Term::variable(term.op().implicit_binder), item}});
  rows.source = compiler.make_tuples([=, tuple = rows.source](Frame& frame, Sink sink) {
    return items->each(frame, item, [&] { return tuple->run(frame, sink); });
  });
  return rows;
}

}  // namespace

void add_evaluators(Evaluators& evaluators) {
  const auto add = [&](std::string_view name, Evaluators::CompileTuples compile) {
    evaluators.add_tuples(name, "table", compile);
  };
  add("IN", eval::compile_singleton);
  add("Tuple", compile_tuple);
  add("TupleConcat", compile_tuple_concat);
  add("Select", eval::compile_select);
  add("Product", eval::compile_inner_join);
  add("Join", eval::compile_inner_join);
  add("MapConcat", eval::compile_dependent_join);
  add("MapIndex", eval::compile_number);
  add("OrderBy", compile_order_by);
  add("MapFromItem", compile_map_from_item);
  add("LOuterJoin", [](Compiler& compiler, const Term& term) {
    return outer_join(compiler, eval::JoinTerms(term), term[0], term[1]);
  });
  add("GroupBy", compile_group_by);
  add("Partition", eval::compile_unary_grouping);
  add("TupleTreePattern", compile_tree_pattern);
  evaluators.add_items("IN", [](Compiler& compiler, const Term& term) {
    return compiler.items(Term::variable(term.op().implicit_read));
  });
  evaluators.add_items("TupleAccess", compile_tuple_access);
  evaluators.add_items("MapToItem", eval::compile_return);
  evaluators.add_items("MapSome", eval::compile_some);
  evaluators.add_items("MapEvery", eval::compile_every);
  evaluators.add_items("TreeJoin", [](Compiler& compiler, const Term& term) {
    return make_staircase_join(compiler, eval::AxisStep(term), compiler.items(term[2]));
  });
}

}  // namespace xqopt::rsf
