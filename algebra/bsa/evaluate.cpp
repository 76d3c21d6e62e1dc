#include "algebra/bsa/bsa.h"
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
  return unnest_map(compiler, singleton(compiler), term[0], compiler.items(term.inputs()[0]));
}

const eval::Expr* compile_path(eval::Compiler& compiler, const Term& term) {
  constexpr size_t kStepsBetweenStackChecks = 32;
  const Term& start = term.inputs()[0];
  const eval::Expr* nodes = compiler.items(start);
  for (size_t i = 0; i < term.statics().size(); ++i) {
    nodes = make_staircase_join(compiler, eval::AxisStep(as_core_step(term[i], start)), nodes);
    if ((i + 1) % kStepsBetweenStackChecks == 0) nodes = guard_stack(compiler, nodes);
  }
  return nodes;
}

const eval::Expr* compile_output(eval::Compiler& compiler, const Term& term) {
  return make_return(compiler, compiler.tuples(term.operand("input")), term.operand("output"));
}

eval::Stream compile_nest_join(eval::Compiler& compiler, const Term& term) {
  eval::JoinTerms terms(term);
  terms.predicate = conjunction(term.operands("conjuncts"));
  return binary_grouping(compiler, terms, term[0], term.operand("nesting"), term.operand("output"));
}

/// Compiles an operator with conjuncts as the shared one that takes a single condition.
template <auto compile>
auto with_one_condition(eval::Compiler& compiler, const Term& term) {
  return compile(compiler, make(term.op().name, {}, {conjunction(term.dependents())},
                                {term.operand("input")}));
}

const eval::Expr* compile_spelled_out(eval::Compiler& compiler, const Term& term) {
  return compiler.items(spelled_out(term));
}

}  // namespace

void add_evaluators(Evaluators& evaluators) {
  core::add_evaluators(evaluators);
  const auto add = [&](std::string_view name, Evaluators::CompileTuples compile) {
    evaluators.add_tuples(name, "bindings", compile);
  };
  add("In", compile_in);
  add("InAt", [](eval::Compiler& compiler, const Term& term) {
    return number(compiler, compile_in(compiler, term), term[1]);
  });
  add("Def", [](eval::Compiler& compiler, const Term& term) {
    return map(compiler, singleton(compiler), term[0], compiler.items(term.inputs()[0]));
  });
  add("Select", with_one_condition<eval::compile_select>);
  add("Product", [](eval::Compiler& compiler, const Term& term) {
    return compile_product(compiler, singleton(compiler), term.inputs());
  });
  add("Join", compile_join);
  add("NestJoin", compile_nest_join);
  add("Sort", eval::compile_sort);
  evaluators.add_items("Path", compile_path);
  evaluators.add_items("Project", compile_output);
  evaluators.add_items("Reconstruct", compile_output);
  evaluators.add_items("TypeOf", compile_spelled_out);
  evaluators.add_items("Distinct", compile_spelled_out);
  evaluators.add_items("Exists", with_one_condition<eval::compile_some>);
  evaluators.add_items("ForAll", with_one_condition<eval::compile_every>);
  evaluators.add_items(
      "Core", [](eval::Compiler& compiler, const Term& term) { return compiler.items(term[0]); });
}

}  // namespace xqopt::bsa
