#include "algebra/facts/tuple_facts.h"
#include "algebra/pattern/annotation.h"
#include "algebra/pattern/inference.h"
#include "algebra/tlc/tlc.h"

namespace xqopt::tlc {
namespace {

void infer_nest_join(const Place& place, Facts& facts) {
  const ItemFacts members = ItemFacts::of({}, place.operand("member").items.kinds);
  infer::extend(place.operand("left"), {}, place.term()[1], members, facts);
  facts.may_fail |= !place.operand("predicate").items.has_truth_value();
  if (!pattern::Annotation::of_word(place.term()[0]).optional) {
    infer::filter(place.operand("predicate"), facts);
  }
}

void infer_shadow(const Place& place, Facts& facts) {
  infer::unnest(place.operand("input"), place.term().operand("input").columns(), place.term()[0],
                place.operand("members").items, facts);
  facts.columns =
      facts.columns.with(place.term()[1], {ItemFacts::of(Count::one(), kinds::kTuple), {}});
}

/// A shadow does not say what it hides.
void infer_illuminate(const Place& place, Facts& facts) {
  const ItemFacts& shadow = place.operand("shadow").items;
  infer::extend(place.operand("input"), {}, place.term()[0], {}, facts);
  facts.may_fail |= !shadow.only(kinds::kTuple) || !shadow.count.at_most_one();
}

}  // namespace

void add_inference(Inference& inference) {
  pattern::add_inference(inference);
  inference.add("FilterClass", infer::select);
  inference.add_binder("FilterClass", [](const Place& place, const Term&) {
    return ItemFacts::of(Count::one(), place.operand("members").items.kinds);
  });
  inference.add("NestJoin", infer_nest_join);
  inference.add("Aggregate", [](const Place& place, Facts& facts) {
    infer::extend(place.operand("input"), {}, place.term()[0],
                  infer::aggregated(place.term()[1], {}, facts), facts);
  });
  inference.add("Shadow", infer_shadow);
  inference.add("Illuminate", infer_illuminate);
  inference.add("GroupBy", pattern::infer_grouping);
  inference.add("Construct", infer::to_items);
}

}  // namespace xqopt::tlc
