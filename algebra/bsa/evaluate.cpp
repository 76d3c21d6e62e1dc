#include "algebra/bsa/bsa.h"
#include "algebra/bsa/bsa.sig.h"
#include "algebra/bsa/execution.h"
#include "algebra/bsa/implicit.h"
#include "algebra/core/core.h"
#include "algebra/eval/joins.h"
#include "algebra/eval/scalar.h"
#include "algebra/eval/tuples.h"
#include "algebra/eval/watch.h"

namespace xqopt::bsa {
namespace {

eval::Stream compile_in(eval::Compiler& compiler, const Term& term) {
  return unnest_map(compiler, singleton(compiler), term.operand(param::name),
                    compiler.items(term.inputs()[0]));
}

const eval::Expr* compile_path(eval::Compiler& compiler, const Term& term) {
  constexpr size_t kStepsBetweenStackChecks = 32;
  const Term& start = term.operand(param::start);
  const eval::Expr* nodes = compiler.items(start);
  for (size_t i = 0; i < term.statics().size(); ++i) {
    nodes = make_staircase_join(compiler, eval::AxisStep(as_core_step(term[i], start)), nodes);
    if ((i + 1) % kStepsBetweenStackChecks == 0) nodes = guard_stack(compiler, nodes);
  }
  return nodes;
}

const eval::Expr* compile_output(eval::Compiler& compiler, const Term& term) {
  return make_return(compiler, compiler.tuples(term.operand(param::input)),
                     term.operand(param::output));
}

eval::Stream compile_nest_join(eval::Compiler& compiler, const Term& term) {
  eval::JoinTerms terms(term);
  terms.predicate = conjunction(term.operands(param::conjuncts));
  return binary_grouping(compiler, terms, term.operand(param::name), term.operand(param::nesting),
                         term.operand(param::output));
}

/// Compiles an operator with conjuncts as the shared one that takes a single condition.
template <auto compile>
auto with_one_condition(eval::Compiler& compiler, const Term& term) {
  return compile(compiler, Term::apply(term.op(), {}, {conjunction(term.dependents())},
                                       {term.operand(param::input)}));
}

const eval::Expr* compile_spelled_out(eval::Compiler& compiler, const Term& term) {
  return compiler.items(spelled_out(term));
}

}  // namespace

void add_evaluators(Evaluators& evaluators) {
  core::add_evaluators(evaluators);
  evaluators.add_tuples(op::In, compile_in);
  evaluators.add_tuples(op::InAt, [](eval::Compiler& compiler, const Term& term) {
    return number(compiler, compile_in(compiler, term), term[op::InAt.position]);
  });
  evaluators.add_tuples(op::Def, [](eval::Compiler& compiler, const Term& term) {
    return map(compiler, singleton(compiler), term.operand(param::name),
               compiler.items(term.operand(param::sequence)));
  });
  evaluators.add_tuples(op::Select, with_one_condition<eval::compile_select>);
  for (const TypedOperator& product : Operators{op::Product, op::Stored}) {
    evaluators.add_tuples(product, [](eval::Compiler& compiler, const Term& term) {
      return compile_product(compiler, singleton(compiler), term.inputs());
    });
  }
  evaluators.add_tuples(op::Early, compile_early);
  evaluators.add_tuples(op::Join, compile_join);
  evaluators.add_tuples(op::NestJoin, compile_nest_join);
  evaluators.add_tuples(op::Sort, eval::compile_sort);
  evaluators.add_items(op::Path, compile_path);
  evaluators.add_items(op::Project, compile_output);
  evaluators.add_items(op::Reconstruct, compile_output);
  evaluators.add_items(op::TypeOf, compile_spelled_out);
  evaluators.add_items(op::Distinct, compile_spelled_out);
  evaluators.add_items(op::Exists, with_one_condition<eval::compile_some>);
  evaluators.add_items(op::ForAll, with_one_condition<eval::compile_every>);
  evaluators.add_items(op::Core, [](eval::Compiler& compiler, const Term& term) {
    return compiler.items(term[op::Core.expression]);
  });
}

}  // namespace xqopt::bsa
