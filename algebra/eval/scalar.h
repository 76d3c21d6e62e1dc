#pragma once

#include "algebra/eval/compiler.h"
#include "runtime/document/node_test.h"
#include "runtime/value/compare.h"

// The operators of scalar.sig, and the parts of them that algebras use for their own.
namespace xqopt::eval {

void add_control_evaluators(Evaluators& evaluators);
void add_value_evaluators(Evaluators& evaluators);
void add_call_evaluators(Evaluators& evaluators);
void add_module_evaluators(Evaluators& evaluators);
void add_path_evaluators(Evaluators& evaluators);
void add_constructor_evaluators(Evaluators& evaluators);

const Expr* make_comparison(Compiler& compiler, Comparison comparison, const Expr* left,
                            const Expr* right);

/// An axis and a node test, from the first two statics of a term.
struct AxisStep {
  explicit AxisStep(const Term& term);

  Axis axis;
  NodeTest test;
};

/// The nodes on the axis of any input node, in document order without duplicates.
const Expr* make_staircase_join(Compiler& compiler, const AxisStep& step, const Expr* input);

}  // namespace xqopt::eval
