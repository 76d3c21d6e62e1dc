// TupleTreePattern.
#include <algorithm>

#include "algebra/eval/scalar.h"
#include "algebra/eval/tuples.h"
#include "algebra/rsf/execution.h"
#include "algebra/rsf/rsf.sig.h"
#include "runtime/base/stack.h"
#include "runtime/document/axes.h"

namespace xqopt::rsf {
namespace {

using eval::Expr;
using eval::Frame;

/// A step that must lead to a node from which its own branches can be followed.
struct PatternBranch {
  eval::AxisStep axis_step;
  std::vector<PatternBranch> branches;
};

void require_pattern_step(const Term& term) {
  check_stack();
  if (!term.is_any(op::Branch, op::Spine)) eval::refuse_operator(term);
}

std::vector<PatternBranch> read_branches(Term::Span terms) {
  std::vector<PatternBranch> branches;
  for (const Term& term : terms) {
    require_pattern_step(term);
    branches.push_back({eval::AxisStep(term), read_branches(term.operands(param::branches))});
  }
  return branches;
}

bool can_follow(const std::vector<PatternBranch>& branches, Item node, eval::Run& run) {
  return std::ranges::all_of(branches, [&](const PatternBranch& branch) {
    const auto& [axis, test] = branch.axis_step;
    if (branch.branches.empty()) return first_on_axis(axis, test, node).has_value();
    check_stack();
    Sequence reached;
    step(axis, test, node, reached);
    run.tick(reached.size());
    return std::ranges::any_of(reached,
                               [&](Item next) { return can_follow(branch.branches, next, run); });
  });
}

const Expr* filter_by_branches(eval::Compiler& compiler, const Expr* nodes, Term::Span terms) {
  return compiler.make_items([nodes, branches = read_branches(terms)](Frame& frame, Sequence& out) {
    Sequence scratch;
    for (const Item node : nodes->view(frame, scratch)) {
      if (can_follow(branches, node, frame.run)) out.push_back(node);
    }
  });
}

/// Each step of the spine is a staircase join on all nodes so far, filtered by its branches.
const Expr* compile_spine(eval::Compiler& compiler, const Term& pattern, const Expr* nodes) {
  for (const Term* step = &pattern; step != nullptr;) {
    require_pattern_step(*step);
    Term::Span branches = step->operands(param::branches);
    const bool continues =
        step->is(op::Spine) && !branches.empty() && branches.back().is(op::Spine);
    const Term* next = continues ? &branches.back() : nullptr;
    if (continues) branches = branches.first(branches.size() - 1);
    nodes = make_staircase_join(compiler, eval::AxisStep(*step), nodes);
    if (!branches.empty()) nodes = filter_by_branches(compiler, nodes, branches);
    step = next;
  }
  return nodes;
}

}  // namespace

eval::Stream compile_tree_pattern(eval::Compiler& compiler, const Term& term) {
  eval::Stream input = compiler.tuples(term.operand(param::input));
  const Expr* from = compiler.items(term.operand(param::from), input.columns);
  const Expr* output = compile_spine(compiler, term.operand(param::pattern), from);
  return unnest_map(compiler, std::move(input), term.operand(param::name), output);
}

}  // namespace xqopt::rsf
