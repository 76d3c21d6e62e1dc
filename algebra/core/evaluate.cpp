// Core's clauses as plain nested loops: the reference, which uses no join and no index.
#include "algebra/core/core.h"
#include "algebra/eval/tuples.h"

namespace xqopt::core {
namespace {

eval::Stream compile_for_at(eval::Compiler& compiler, const Term& term) {
  eval::Stream before = compiler.tuples(term[3]);
  const eval::Expr* items = compiler.items(term[2], before.columns);
  eval::Stream loop = unnest_map(compiler, singleton(compiler), term[0], items);
  return nested_loop(compiler, std::move(before), number(compiler, std::move(loop), term[1]));
}

}  // namespace

void add_evaluators(Evaluators& evaluators) {
  constexpr std::string_view kSort = "clauses";
  evaluators.add_tuples("Start", kSort, eval::compile_singleton);
  evaluators.add_tuples("For", kSort, eval::compile_unnest_map);
  evaluators.add_tuples("ForAt", kSort, compile_for_at);
  evaluators.add_tuples("Bind", kSort, eval::compile_map);
  evaluators.add_tuples("Where", kSort, eval::compile_select);
  evaluators.add_tuples("OrderBy", kSort, eval::compile_sort);
  evaluators.add_tuples("GroupBy", kSort, eval::compile_unary_grouping);
  evaluators.add_tuples("Count", kSort, eval::compile_number);
  evaluators.add_items("Return", eval::compile_return);
  evaluators.add_items("Some", eval::compile_some);
  evaluators.add_items("Every", eval::compile_every);
}

}  // namespace xqopt::core
