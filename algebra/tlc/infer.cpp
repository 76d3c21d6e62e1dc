#include "algebra/facts/tuple_facts.h"
#include "algebra/pattern/annotation.h"
#include "algebra/pattern/inference.h"
#include "algebra/tlc/tlc.h"
#include "algebra/tlc/tlc.sig.h"

namespace xqopt::tlc {
namespace {

void infer_nest_join(const Occurrence& occurrence, Facts& facts) {
  const ItemFacts members = ItemFacts::of({}, occurrence.operand(param::member).items.kinds);
  infer::extend(occurrence.operand(param::left), {}, occurrence.term().operand(param::label),
                members, facts);
  facts.may_fail |= !occurrence.operand(param::predicate).items.has_truth_value();
  if (!pattern::Annotation::of_word(occurrence.term().operand(param::edge)).optional) {
    infer::filter(occurrence.operand(param::predicate), facts);
  }
}

void infer_shadow(const Occurrence& occurrence, Facts& facts) {
  infer::unnest(occurrence.operand(param::input), occurrence.term().operand(param::input).columns(),
                occurrence.term().operand(param::label), occurrence.operand(param::members).items,
                facts);
  facts.columns = facts.columns.with(occurrence.term().operand(param::shadow),
                                     {ItemFacts::of(Count::one(), kinds::kTuple), {}});
}

/// A shadow is an opaque nested tuple, so nothing is known of the members that come out of it.
void infer_illuminate(const Occurrence& occurrence, Facts& facts) {
  const ItemFacts& shadow = occurrence.operand(param::shadow).items;
  infer::extend(occurrence.operand(param::input), {}, occurrence.term().operand(param::label), {},
                facts);
  facts.may_fail |= !shadow.only(kinds::kTuple) || !shadow.count.at_most_one();
}

}  // namespace

void add_inference(Inference& inference) {
  pattern::add_inference(inference);
  inference.add(op::FilterClass, infer::select);
  inference.add_binder(op::FilterClass, [](const Occurrence& occurrence, const Term&) {
    return ItemFacts::of(Count::one(), occurrence.operand(op::FilterClass.members).items.kinds);
  });
  inference.add(op::NestJoin, infer_nest_join);
  inference.add(op::Aggregate, [](const Occurrence& occurrence, Facts& facts) {
    infer::extend(occurrence.operand(param::input), {}, occurrence.term().operand(param::label),
                  infer::aggregated(occurrence.term()[op::Aggregate.function], {}, facts), facts);
  });
  inference.add(op::Shadow, infer_shadow);
  inference.add(op::Illuminate, infer_illuminate);
  inference.add(op::GroupBy, pattern::infer_grouping);
  inference.add(op::Construct, infer::to_items);
}

}  // namespace xqopt::tlc
