#include "algebra/eval/aggregate.h"
#include "algebra/pattern/execution.h"
#include "algebra/pattern/matcher.h"
#include "algebra/tax/execution.h"
#include "algebra/tax/tax.h"
#include "algebra/tax/tax.sig.h"
#include "runtime/physical/group_table.h"

namespace xqopt::tax {
namespace {

using eval::Compiler;
using eval::Executable;
using eval::Frame;
using pattern::Output;
using pattern::Tree;

const Executable* compile_aggregation(Compiler& compiler, const Term& term) {
  const pattern::TreePattern members(compiler, term, true);
  const eval::Aggregate aggregate(term.operand(param::function),
                                  compiler.items(term.operand(param::member), members.columns()));
  return pattern::make_collection(
      compiler, term, members.input().labels(term.statics().first(1)),
      [=](Frame& frame, Output& output) {
        eval::Accumulator accumulator(aggregate);
        return members.for_each(frame, output, [&](const pattern::TreeMatches& found) {
          members.bind(frame, found.tree, found[0]);
          accumulator.add(frame);
          return output.extend(found.tree, {accumulator.finish(frame)});
        });
      });
}

const Executable* compile_count_partners(Compiler& compiler, const Term& term) {
  const pattern::JoinOperands join(compiler, term, false);
  const Term& counted = term.operand(param::member);
  const eval::Expr* member = compiler.items(counted, join.plan->all_columns);
  // The index can sum up the sizes of a right label, without a visit to each partner.
  const bool by_weight =
      counted.is_variable() && term.operand(param::right).columns().contains(counted);
  return pattern::make_collection(
      compiler, term, join.left.labels(term.statics()), [=](Frame& frame, Output& output) {
        eval::Partners partners(*join.plan, frame, by_weight ? member : nullptr);
        return join.left.for_each(frame, output, [&](Tree tree) {
          std::optional<uint64_t> total = by_weight ? partners.weigh() : std::nullopt;
          if (!total) {
            total = 0;
            partners.for_each([&] {
              total = eval::add_counts(*total, member->count(frame));
              return true;
            });
          }
          const Item count = Item::integer(static_cast<int64_t>(*total));
          return output.extend(tree, {Items(&count, 1)});
        });
      });
}

/// One side of a set operation, and what is compared or kept of its trees.
struct SetOperand {
  SetOperand(Compiler& compiler, const Term& term, size_t side)
      : trees(compiler, term.inputs()[side], term.dependents().subspan(side, 1)),
        value(compiler.items(term.dependents()[side], trees.columns())) {}

  /// Calls `bool step(Tree, Items value)` for each tree.
  template <typename Step>
  bool for_each(Frame& frame, Output& output, const Step& step) const {
    Sequence scratch;
    return trees.for_each(frame, output,
                          [&](Tree tree) { return step(tree, value->view(frame, scratch)); });
  }

  pattern::Operand trees;
  const eval::Expr* value;
};

const Executable* compile_union(Compiler& compiler, const Term& term) {
  const SetOperand left(compiler, term, 0);
  const SetOperand right(compiler, term, 1);
  return pattern::make_collection(
      compiler, term, {term.operand(param::label)}, [=](Frame& frame, Output& output) {
        const auto add = [&](Tree, Items value) { return output.extend({}, {value}); };
        return left.for_each(frame, output, add) && right.for_each(frame, output, add);
      });
}

/// Intersect and Difference.
const Executable* compile_membership(Compiler& compiler, const Term& term) {
  const SetOperand left(compiler, term, 0);
  const SetOperand right(compiler, term, 1);
  const bool wanted = term.is(op::Intersect);
  return pattern::make_collection(
      compiler, term, left.trees.labels(), [=](Frame& frame, Output& output) {
        GroupTable pedigrees(1);
        right.for_each(frame, output, [&](Tree, Items value) {
          pedigrees.find_or_add(&value);
          return true;
        });
        const size_t on_the_right = pedigrees.size();
        return left.for_each(frame, output, [&](Tree tree, Items value) {
          return (pedigrees.find_or_add(&value) < on_the_right) != wanted || output.add(tree);
        });
      });
}

}  // namespace

void add_evaluators(Evaluators& evaluators) {
  pattern::add_evaluators(evaluators);
  evaluators.add_other(op::CopyPaste, [](Compiler& compiler, const Term& term) {
    return pattern::compile_match(compiler, term, true);
  });
  evaluators.add_other(op::Aggregate, compile_aggregation);
  evaluators.add_other(op::Group, pattern::compile_grouping);
  evaluators.add_other(op::CountPartners, compile_count_partners);
  evaluators.add_other(op::Union, compile_union);
  evaluators.add_other(op::Intersect, compile_membership);
  evaluators.add_other(op::Difference, compile_membership);
  for (const TypedOperator& op :
       Operators{op::Rename, op::Reorder, op::Update, op::Delete, op::Insert}) {
    evaluators.add_other(op, compile_edit);
  }
  evaluators.add_items(op::Return, pattern::compile_output);
}

}  // namespace xqopt::tax
