#include "algebra/facts/tuple_facts.h"
#include "algebra/guide/operators.h"
#include "algebra/nal/nal.h"

namespace xqopt::nal {
namespace {

/// The facts of the attribute that static operand `index` names: the input's, or an outer variable.
ColumnFacts named_column(const Occurrence& occurrence, size_t index) {
  const Term& name = occurrence.term()[index];
  if (!occurrence.term().operand("input").columns().contains(name))
    return {occurrence.variable(name), {}};
  return occurrence.operand("input").columns.find(name);
}

void infer_project(const Occurrence& occurrence, Facts& facts) {
  facts.items.count = occurrence.operand("input").count();
  for (size_t i = 0; i < occurrence.term().statics().size(); ++i) {
    facts.columns = facts.columns.with(occurrence.term()[i], named_column(occurrence, i));
  }
}

void infer_distinct(const Occurrence& occurrence, Facts& facts) {
  infer_project(occurrence, facts);
  facts.columns = facts.columns.after(Columns::Change::Filtered);
  for (const Term& name : occurrence.term().statics()) {
    ColumnFacts column = facts.columns.find(name);
    facts.may_fail |= !column.value.only(kinds::kItem);
    if (occurrence.term().statics().size() == 1 && column.value.count.at_most_one() &&
        column.value.only(kinds::kNode | kinds::kUntyped | kinds::kString)) {
      column.all.distinct = true;
      facts.columns = facts.columns.with(name, column);
    }
  }
}

void infer_unnest(const Occurrence& occurrence, Facts& facts) {
  const Facts& input = occurrence.operand("input");
  facts.items.count = input.count() * named_column(occurrence, 0).value.count;
  facts.columns = input.columns.after(Columns::Change::Repeated);
  for (const Term& field : occurrence.term().operands("fields")) {
    facts.columns = facts.columns.with(field, {});
  }
  facts.may_fail = true;
}

void infer_group(const Occurrence& occurrence, Facts& facts) {
  Facts partners = occurrence.operand("right");
  partners.columns = partners.columns.after(Columns::Change::Filtered);
  partners.items.count.least = 0;
  const ItemFacts members = infer::concatenated(occurrence.operand("member").items, partners,
                                                occurrence.term().operand("right").columns());
  ItemFacts value = infer::aggregated(occurrence.term()[1], members, facts);
  value.anchor = {};
  infer::extend(occurrence.operand("left"), {}, occurrence.term()[0], value, facts);
  facts.may_fail |= !occurrence.operand("predicate").items.has_truth_value();
}

void infer_aggregate(const Occurrence& occurrence, Facts& facts) {
  infer::to_items(occurrence, facts);
  const ItemFacts value = infer::aggregated(occurrence.term()[1], facts.items, facts);
  facts.items = ItemFacts::of(Count::one(), kinds::kAny);
  facts.columns = Columns().with(occurrence.term()[0], {value, value});
}

}  // namespace

void add_inference(Inference& inference) {
  guided::add_inference(inference);
  inference.add("Singleton", infer::singleton);
  for (const std::string_view op : {"Select", "SemiJoin", "AntiJoin"}) {
    inference.add(op, infer::select);
  }
  inference.add("Project", infer_project);
  inference.add("Distinct", infer_distinct);
  inference.add("Rename", [](const Occurrence& occurrence, Facts& facts) {
    facts.items.count = occurrence.operand("input").count();
    facts.columns =
        occurrence.operand("input").columns.with(occurrence.term()[0], named_column(occurrence, 1));
  });
  inference.add("Map", infer::map);
  inference.add("UnnestMap", infer::unnest_map);
  inference.add("Number", infer::number);
  inference.add("Tuple", [](const Occurrence&, Facts& facts) {
    facts.items = ItemFacts::of(Count::one(), kinds::kTuple);
  });
  inference.add("Unnest", infer_unnest);
  inference.add("Cross", infer::product);
  inference.add("Product", [](const Occurrence& occurrence, Facts& facts) {
    infer::product(occurrence, facts);
    facts.may_fail |= occurrence.operand("left").count() != Count::one();
  });
  inference.add("DJoin", infer::dependent_join);
  inference.add("Join", infer::join);
  inference.add("OuterJoin", infer::outer_join);
  inference.add("Group", infer_group);
  inference.add("GroupBy", infer::group_by);
  inference.add("Aggregate", infer_aggregate);
  inference.add("Sort", infer::sort);
  inference.add("Return", infer::to_items);
  inference.add("Exists", [](const Occurrence&, Facts& facts) {
    facts.items = ItemFacts::of(Count::one(), kinds::kBoolean);
  });
}

}  // namespace xqopt::nal
