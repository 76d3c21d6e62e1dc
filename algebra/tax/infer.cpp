#include "algebra/facts/tuple_facts.h"
#include "algebra/pattern/inference.h"
#include "algebra/tax/tax.h"
#include "algebra/tax/tax.sig.h"

namespace xqopt::tax {
namespace {

void add_label(const Occurrence& occurrence, const ItemFacts& value, Facts& facts) {
  infer::extend(occurrence.operand(param::input), {}, occurrence.term()[0], value, facts);
}

void infer_copy_paste(const Occurrence& occurrence, Facts& facts) {
  const Facts& input = occurrence.operand(param::input);
  facts.items.count = input.count();
  facts.columns = input.columns;
  for (const Term& label : occurrence.term().operand(param::pattern).columns()) {
    const ItemFacts nodes = pattern::gathered(occurrence.operand(param::pattern), label);
    facts.columns = facts.columns.with(
        label, {nodes, infer::concatenated(nodes, input,
                                           occurrence.term().operand(param::input).columns())});
  }
}

void infer_count_partners(const Occurrence& occurrence, Facts& facts) {
  const ItemFacts count = ItemFacts::of(Count::one(), kinds::kInteger);
  infer::extend(occurrence.operand(param::left), {}, occurrence.term().operand(param::label), count,
                facts);
  facts.may_fail |= !occurrence.operand(param::predicate).items.has_truth_value();
}

void infer_union(const Occurrence& occurrence, Facts& facts) {
  const ItemFacts value =
      occurrence.operand(param::first).items.either(occurrence.operand(param::second).items);
  facts.items.count =
      occurrence.operand(param::left).count() + occurrence.operand(param::right).count();
  facts.columns = Columns().with(occurrence.term().operand(param::label),
                                 {ItemFacts::of(value.count, value.kinds), {}});
}

void infer_membership(const Occurrence& occurrence, Facts& facts) {
  facts.items.count = occurrence.operand(param::left).count().or_none();
  facts.columns = occurrence.operand(param::left).columns.after(Columns::Change::Filtered);
}

}  // namespace

void add_inference(Inference& inference) {
  pattern::add_inference(inference);
  inference.add(op::CopyPaste, infer_copy_paste);
  inference.add(op::Aggregate, [](const Occurrence& occurrence, Facts& facts) {
    add_label(occurrence, infer::aggregated(occurrence.term()[op::Aggregate.function], {}, facts),
              facts);
  });
  inference.add(op::Group, pattern::infer_grouping);
  inference.add(op::CountPartners, infer_count_partners);
  inference.add(op::Union, infer_union);
  inference.add(op::Intersect, infer_membership);
  inference.add(op::Difference, infer_membership);
  for (const TypedOperator& op :
       Operators{op::Rename, op::Reorder, op::Update, op::Delete, op::Insert}) {
    inference.add(op, [](const Occurrence& occurrence, Facts& facts) {
      add_label(occurrence,
                ItemFacts::of({}, occurrence.term().is(op::Insert) ? kinds::kAny : kinds::kNode),
                facts);
      facts.may_fail = true;
    });
  }
  inference.add(op::Return, infer::to_items);
}

}  // namespace xqopt::tax
