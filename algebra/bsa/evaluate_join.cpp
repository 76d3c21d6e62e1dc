// The n-ary join: nested loops over its inputs, with an index for each Stored one. Rules decide
// what is stored and which conjuncts are tried early; see rules/bsa/execution.rules.
#include <algorithm>

#include "algebra/bsa/bsa.sig.h"
#include "algebra/bsa/execution.h"
#include "algebra/bsa/implicit.h"
#include "algebra/eval/partners.h"
#include "algebra/eval/tuples.h"
#include "algebra/term/scope.h"

namespace xqopt::bsa {
namespace {

using eval::Compiler;
using eval::Expr;
using eval::Frame;
using eval::Sink;
using eval::Stream;

const Expr* true_unless_false(Compiler& compiler, const Expr* test) {
  return compiler.make_boolean([test](Frame& frame) {
    bool passes = true;
    eval::succeeds([&] { passes = test->truth(frame); });
    return passes;
  });
}

Stream paired(Compiler& compiler, const eval::JoinPlan* plan) {
  return {compiler.make_tuples([plan](Frame& frame, Sink sink) {
            eval::Partners partners(*plan, frame);
            return plan->left->run(frame, [&] { return partners.for_each(sink); });
          }),
          plan->all_columns};
}

/// The inputs less each Early that the join does not bear out: one whose test is no conjunct of
/// the join, or reads a variable that only a later input binds.
std::vector<Term> useful_inputs(const Compiler& compiler, const Term& join) {
  std::vector<Term> inputs;
  VariableSet later;
  for (size_t i = join.inputs().size(); i-- > 0;) {
    const Term& input = join.inputs()[i];
    later = later | input.columns();
    const auto is_tested = [&](const Term& conjunct) {
      return same_but_for_binders(conjunct, input[op::Early.conjunct]) &&
             !conjunct.free_variables().intersects(later);
    };
    if (!input.is(op::Early) ||
        (!compiler.eager() && std::ranges::any_of(join.dependents(), is_tested))) {
      inputs.push_back(input);
    }
  }
  std::ranges::reverse(inputs);
  return inputs;
}

/// Keeps a binding for which the test fails, since a later input may still drop that one.
Stream tested_early(Compiler& compiler, Stream input, const Term& early) {
  const Expr* test =
      true_unless_false(compiler, compiler.items(early[op::Early.conjunct], input.columns));
  input.source = compiler.make_tuples([test, source = input.source](Frame& frame, Sink sink) {
    return source->run(frame, [&] { return !test->truth(frame) || sink(); });
  });
  return input;
}

}  // namespace

Stream compile_product(Compiler& compiler, Stream outer, Term::Span inputs) {
  for (const Term& input : inputs) {
    Stream inner = compiler.tuples(input, outer.columns);
    outer = nested_loop(compiler, std::move(outer), std::move(inner));
  }
  return outer;
}

Stream compile_early(Compiler& compiler, const Term& /*term*/) { return singleton(compiler); }

Stream compile_join(Compiler& compiler, const Term& term) {
  Stream stream = singleton(compiler);
  VariableSet bound;
  const std::vector<Term> all = useful_inputs(compiler, term);
  for (Term::Span inputs = all; !inputs.empty();) {
    const Term& input = inputs.front();
    inputs = inputs.subspan(1);
    if (input.is(op::Early)) {
      stream = tested_early(compiler, std::move(stream), input);
      continue;
    }
    const VariableSet earlier = std::exchange(bound, bound | input.columns());
    if (!input.is(op::Stored) || compiler.eager() || input.free_variables().intersects(earlier) ||
        may_construct_nodes(input)) {
      stream = compile_product(compiler, std::move(stream), {&input, 1});
      continue;
    }
    eval::JoinPlan::Side left{std::move(stream), earlier};
    eval::JoinPlan::Side right{compiler.tuples(input), input.columns()};
    if (inputs.empty()) {
      return paired(compiler,
                    compiler.make<eval::JoinPlan>(compiler, conjunction(term.dependents()),
                                                  std::move(left), std::move(right)));
    }
    // The index may answer any of the early tests that follow. That one then passes again.
    std::vector<Term> tests;
    for (size_t i = 0; i < inputs.size() && inputs[i].is(op::Early); ++i) {
      tests.push_back(inputs[i][op::Early.conjunct]);
    }
    const Term* key = eval::indexed_conjunct(tests, earlier, input.columns());
    auto* plan = compiler.make<eval::JoinPlan>(compiler, key != nullptr ? *key : Term(),
                                               std::move(left), std::move(right));
    if (key != nullptr) plan->conjuncts = {true_unless_false(compiler, plan->conjuncts[0])};
    stream = paired(compiler, plan);
  }
  return select(compiler, std::move(stream), conjunction(term.dependents()));
}

}  // namespace xqopt::bsa
