// Core's clauses as plain nested loops: the reference, which uses no join and no index.
#include "algebra/core/core.h"
#include "algebra/core/core.sig.h"
#include "algebra/eval/tuples.h"

namespace xqopt::core {
namespace {

eval::Stream compile_for_at(eval::Compiler& compiler, const Term& term) {
  eval::Stream before = compiler.tuples(term.operand(param::before));
  const eval::Expr* items = compiler.items(term.operand(param::items), before.columns);
  eval::Stream loop = unnest_map(compiler, singleton(compiler), term.operand(param::name), items);
  return nested_loop(compiler, std::move(before),
                     number(compiler, std::move(loop), term.operand(param::position)));
}

}  // namespace

void add_evaluators(Evaluators& evaluators) {
  evaluators.add_tuples(op::Start, eval::compile_singleton);
  evaluators.add_tuples(op::For, eval::compile_unnest_map);
  evaluators.add_tuples(op::ForAt, compile_for_at);
  evaluators.add_tuples(op::Bind, eval::compile_map);
  evaluators.add_tuples(op::Where, eval::compile_select);
  evaluators.add_tuples(op::OrderBy, eval::compile_sort);
  evaluators.add_tuples(op::GroupBy, eval::compile_unary_grouping);
  evaluators.add_tuples(op::Count, eval::compile_number);
  evaluators.add_items(op::Return, eval::compile_return);
  evaluators.add_items(op::Some, eval::compile_some);
  evaluators.add_items(op::Every, eval::compile_every);
}

}  // namespace xqopt::core
