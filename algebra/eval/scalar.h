#pragma once

#include "algebra/eval/compiler.h"
#include "runtime/document/node_test.h"
#include "runtime/function/library.h"
#include "runtime/value/compare.h"

// The operators of scalar.sig, and the parts of them that algebras use for their own.
namespace xqopt::eval {

void add_control_evaluators(Evaluators& evaluators);
void add_value_evaluators(Evaluators& evaluators);
void add_call_evaluators(Evaluators& evaluators);
void add_module_evaluators(Evaluators& evaluators);
void add_path_evaluators(Evaluators& evaluators);
void add_constructor_evaluators(Evaluators& evaluators);
void add_position_evaluators(Evaluators& evaluators);
void add_index_evaluators(Evaluators& evaluators);

/// The value of argument number `index`, from 0, after the function conversion rules.
Items converted_argument(const Builtin& function, size_t index, const Expr& argument, Frame& frame,
                         Sequence& scratch);

/// `body` with `value` in `slot`.
const Expr* make_let(Compiler& compiler, Slot slot, const Expr* value, const Expr* body);

const Expr* make_comparison(Compiler& compiler, Comparison comparison, const Expr* left,
                            const Expr* right);

/// An axis and a node test, from the first two statics of a term.
struct AxisStep {
  explicit AxisStep(const Term& term);

  Axis axis;
  NodeTest test;
};

/// For each input node in turn, the nodes on its axis.
const Expr* make_step(Compiler& compiler, const AxisStep& step, const Expr* input);
/// The nodes on the axis of any input node, in document order without duplicates.
const Expr* make_staircase_join(Compiler& compiler, const AxisStep& step, const Expr* input);

}  // namespace xqopt::eval
