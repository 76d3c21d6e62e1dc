// GroupBy, on its own and fused with the outer join below it.
#include <fmt/core.h>

#include <algorithm>

#include "algebra/eval/aggregate.h"
#include "algebra/eval/joins.h"
#include "algebra/eval/tuple_store.h"
#include "algebra/eval/tuples.h"
#include "algebra/rsf/execution.h"
#include "algebra/rsf/rsf.sig.h"
#include "algebra/term/variable_set.h"
#include "runtime/value/compare.h"

namespace xqopt::rsf {
namespace {

using eval::Compiler;
using eval::Expr;
using eval::Frame;
using eval::Sink;
using eval::Stream;

/// GroupBy on any input.
class RunGrouping final : public eval::Tuples {
 public:
  RunGrouping(Compiler& compiler, const Term& term, Stream input, eval::Columns& columns)
      : index_(*compiler.items(term.operand(param::index), input.columns)),
        matched_(*compiler.items(term.operand(param::matched), input.columns)),
        aggregate_(term.operand(param::function),
                   compiler.items(term.operand(param::member), input.columns)),
        slot_(compiler.new_slot()) {
    Stream kept = project(compiler, std::move(input), term.operands(param::keep));
    input_ = kept.source;
    layout_ = eval::StoreLayout::redirect(compiler, kept.columns);
    columns = std::move(kept.columns);
    columns.push_back({term.operand(param::name), slot_});
  }

 private:
  Item index_of_row(Frame& frame) const {
    Sequence scratch;
    const Items value = index_.view(frame, scratch);
    if (value.size() != 1 || !is_integer(value[0].type())) {
      raise("XPTY0004",
            fmt::format("the index of GroupBy must be one integer, not {}", describe(value)));
    }
    return value[0];
  }

  bool do_run(Frame& frame, Sink sink) const override {
    eval::TupleStore first_rows(*layout_);
    eval::Accumulator accumulator(aggregate_);
    std::optional<Item> open;
    const auto close = [&] {
      if (!open) return true;
      first_rows.restore(first_rows.size() - 1, frame);
      frame.bind(slot_, accumulator.finish(frame));
      return sink();
    };
    const bool finished = input_->run(frame, [&] {
      const Item index = index_of_row(frame);
      if (!open || !compare_values(Relation::Equal, *open, index)) {
        if (!close()) return false;
        open = index;
        first_rows.add(frame);
      }
      if (matched_.truth(frame)) accumulator.add(frame);
      return true;
    });
    return finished && close();
  }

  const Expr& index_;
  const Expr& matched_;
  eval::Aggregate aggregate_;
  eval::Slot slot_;
  const eval::Tuples* input_ = nullptr;
  const eval::StoreLayout* layout_ = nullptr;
};

/// Whether a GroupBy merely gathers again, for each left row, what the LOuterJoin below spreads.
bool undoes_outer_join(const Term& term) {
  const Term& join = term.operand(param::input);
  const Term& index = term.operand(param::index);
  const Term& matched = term.operand(param::matched);
  if (!join.is(op::LOuterJoin) || join[op::LOuterJoin.index] != index ||
      join[op::LOuterJoin.matched] != matched || index == matched) {
    return false;
  }
  const VariableSet& member_reads = term.operand(param::member).free_variables();
  return !member_reads.contains(index) && !member_reads.contains(matched) &&
         std::ranges::none_of(term.operands(param::keep), [&](const Term& field) {
           return field == matched || join[op::LOuterJoin.right].columns().contains(field);
         });
}

Stream fuse_with_outer_join(Compiler& compiler, const Term& term) {
  Stream rows = binary_grouping(compiler, eval::JoinTerms(term.operand(param::input)),
                                term.operand(param::name), term.operand(param::function),
                                term.operand(param::member));
  // A kept field may have the name of the aggregate. So the aggregate is set aside while the fields
  // are picked.
  const eval::Column aggregate = rows.columns.back();
  rows.columns.pop_back();
  rows = number(compiler, std::move(rows), term.operand(param::index));
  rows = project(compiler, std::move(rows), term.operands(param::keep));
  rows.columns.push_back(aggregate);
  return rows;
}

}  // namespace

Stream compile_group_by(Compiler& compiler, const Term& term) {
  if (!compiler.eager() && undoes_outer_join(term)) return fuse_with_outer_join(compiler, term);
  Stream input = compiler.tuples(term.operand(param::input));
  Stream groups;
  groups.source = compiler.make<RunGrouping>(compiler, term, std::move(input), groups.columns);
  return groups;
}

}  // namespace xqopt::rsf
