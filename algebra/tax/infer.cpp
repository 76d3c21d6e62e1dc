#include "algebra/facts/tuple_facts.h"
#include "algebra/pattern/inference.h"
#include "algebra/tax/tax.h"

namespace xqopt::tax {
namespace {

void add_label(const Occurrence& occurrence, const ItemFacts& value, Facts& facts) {
  infer::extend(occurrence.operand("input"), {}, occurrence.term()[0], value, facts);
}

void infer_copy_paste(const Occurrence& occurrence, Facts& facts) {
  const Facts& input = occurrence.operand("input");
  facts.items.count = input.count();
  facts.columns = input.columns;
  for (const Term& label : occurrence.term()[0].columns()) {
    const ItemFacts nodes = pattern::gathered(occurrence.child(0), label);
    facts.columns = facts.columns.with(
        label, {nodes, infer::concatenated(nodes, input, occurrence.term()[1].columns())});
  }
}

void infer_count_partners(const Occurrence& occurrence, Facts& facts) {
  const ItemFacts count = ItemFacts::of(Count::one(), kinds::kInteger);
  infer::extend(occurrence.operand("left"), {}, occurrence.term()[0], count, facts);
  facts.may_fail |= !occurrence.operand("predicate").items.has_truth_value();
}

void infer_union(const Occurrence& occurrence, Facts& facts) {
  const ItemFacts value =
      occurrence.operand("first").items.either(occurrence.operand("second").items);
  facts.items.count = occurrence.operand("left").count() + occurrence.operand("right").count();
  facts.columns =
      Columns().with(occurrence.term()[0], {ItemFacts::of(value.count, value.kinds), {}});
}

void infer_membership(const Occurrence& occurrence, Facts& facts) {
  facts.items.count = occurrence.operand("left").count().or_none();
  facts.columns = occurrence.operand("left").columns.after(Columns::Change::Filtered);
}

}  // namespace

void add_inference(Inference& inference) {
  pattern::add_inference(inference);
  inference.add("CopyPaste", infer_copy_paste);
  inference.add("Aggregate", [](const Occurrence& occurrence, Facts& facts) {
    add_label(occurrence, infer::aggregated(occurrence.term()[1], {}, facts), facts);
  });
  inference.add("Group", pattern::infer_grouping);
  inference.add("CountPartners", infer_count_partners);
  inference.add("Union", infer_union);
  inference.add("Intersect", infer_membership);
  inference.add("Difference", infer_membership);
  for (const std::string_view op : {"Rename", "Reorder", "Update", "Delete", "Insert"}) {
    inference.add(op, [](const Occurrence& occurrence, Facts& facts) {
      add_label(occurrence,
                ItemFacts::of({}, occurrence.term().is("Insert") ? kinds::kAny : kinds::kNode),
                facts);
      facts.may_fail = true;
    });
  }
  inference.add("Return", infer::to_items);
}

}  // namespace xqopt::tax
