#include "algebra/facts/tuple_facts.h"
#include "algebra/pattern/annotation.h"
#include "algebra/pattern/inference.h"
#include "algebra/tlc/tlc.h"

namespace xqopt::tlc {
namespace {

void infer_nest_join(const Occurrence& occurrence, Facts& facts) {
  const ItemFacts members = ItemFacts::of({}, occurrence.operand("member").items.kinds);
  infer::extend(occurrence.operand("left"), {}, occurrence.term()[1], members, facts);
  facts.may_fail |= !occurrence.operand("predicate").items.has_truth_value();
  if (!pattern::Annotation::of_word(occurrence.term()[0]).optional) {
    infer::filter(occurrence.operand("predicate"), facts);
  }
}

void infer_shadow(const Occurrence& occurrence, Facts& facts) {
  infer::unnest(occurrence.operand("input"), occurrence.term().operand("input").columns(),
                occurrence.term()[0], occurrence.operand("members").items, facts);
  facts.columns =
      facts.columns.with(occurrence.term()[1], {ItemFacts::of(Count::one(), kinds::kTuple), {}});
}

/// A shadow does not say what it hides.
void infer_illuminate(const Occurrence& occurrence, Facts& facts) {
  const ItemFacts& shadow = occurrence.operand("shadow").items;
  infer::extend(occurrence.operand("input"), {}, occurrence.term()[0], {}, facts);
  facts.may_fail |= !shadow.only(kinds::kTuple) || !shadow.count.at_most_one();
}

}  // namespace

void add_inference(Inference& inference) {
  pattern::add_inference(inference);
  inference.add("FilterClass", infer::select);
  inference.add_binder("FilterClass", [](const Occurrence& occurrence, const Term&) {
    return ItemFacts::of(Count::one(), occurrence.operand("members").items.kinds);
  });
  inference.add("NestJoin", infer_nest_join);
  inference.add("Aggregate", [](const Occurrence& occurrence, Facts& facts) {
    infer::extend(occurrence.operand("input"), {}, occurrence.term()[0],
                  infer::aggregated(occurrence.term()[1], {}, facts), facts);
  });
  inference.add("Shadow", infer_shadow);
  inference.add("Illuminate", infer_illuminate);
  inference.add("GroupBy", pattern::infer_grouping);
  inference.add("Construct", infer::to_items);
}

}  // namespace xqopt::tlc
