#include "algebra/facts/tuple_facts.h"
#include "algebra/pattern/inference.h"
#include "algebra/tax/tax.h"

namespace xqopt::tax {
namespace {

void add_label(const Place& place, const ItemFacts& value, Facts& facts) {
  infer::extend(place.operand("input"), {}, place.term()[0], value, facts);
}

void infer_copy_paste(const Place& place, Facts& facts) {
  const Facts& input = place.operand("input");
  facts.items.count = input.count();
  facts.columns = input.columns;
  for (const Term& label : place.term()[0].columns()) {
    const ItemFacts nodes = pattern::gathered(place.child(0), label);
    facts.columns = facts.columns.with(
        label, {nodes, infer::concatenated(nodes, input, place.term()[1].columns())});
  }
}

void infer_count_partners(const Place& place, Facts& facts) {
  const ItemFacts count = ItemFacts::of(Count::one(), kinds::kInteger);
  infer::extend(place.operand("left"), {}, place.term()[0], count, facts);
  facts.may_fail |= !place.operand("predicate").items.has_truth_value();
}

void infer_union(const Place& place, Facts& facts) {
  const ItemFacts value = place.operand("first").items.either(place.operand("second").items);
  facts.items.count = place.operand("left").count() + place.operand("right").count();
  facts.columns = Columns().with(place.term()[0], {ItemFacts::of(value.count, value.kinds), {}});
}

void infer_membership(const Place& place, Facts& facts) {
  facts.items.count = place.operand("left").count().or_none();
  facts.columns = place.operand("left").columns.after(Columns::Change::Filtered);
}

}  // namespace

void add_inference(Inference& inference) {
  pattern::add_inference(inference);
  inference.add("CopyPaste", infer_copy_paste);
  inference.add("Aggregate", [](const Place& place, Facts& facts) {
    add_label(place, infer::aggregated(place.term()[1], {}, facts), facts);
  });
  inference.add("Group", pattern::infer_grouping);
  inference.add("CountPartners", infer_count_partners);
  inference.add("Union", infer_union);
  inference.add("Intersect", infer_membership);
  inference.add("Difference", infer_membership);
  for (const std::string_view op : {"Rename", "Reorder", "Update", "Delete", "Insert"}) {
    inference.add(op, [](const Place& place, Facts& facts) {
      add_label(place, ItemFacts::of({}, place.term().is("Insert") ? kinds::kAny : kinds::kNode),
                facts);
      facts.may_fail = true;
    });
  }
  inference.add("Return", infer::to_items);
}

}  // namespace xqopt::tax
