#include "algebra/facts/tuple_facts.h"
#include "algebra/guide/operators.h"
#include "algebra/nal/nal.h"
#include "algebra/nal/nal.sig.h"

namespace xqopt::nal {
namespace {

/// The facts of the attribute that static operand `index` names: the input's, or an outer variable.
ColumnFacts named_column(const Occurrence& occurrence, size_t index) {
  const Term& name = occurrence.term()[index];
  if (!occurrence.term().operand(param::input).columns().contains(name)) {
    return {occurrence.variable(name), {}};
  }
  return occurrence.operand(param::input).columns.find(name);
}

void infer_project(const Occurrence& occurrence, Facts& facts) {
  facts.items.count = occurrence.operand(param::input).count();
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
  const Facts& input = occurrence.operand(param::input);
  facts.items.count = input.count() * named_column(occurrence, 0).value.count;
  facts.columns = input.columns.after(Columns::Change::Repeated);
  for (const Term& field : occurrence.term().operands(param::fields)) {
    facts.columns = facts.columns.with(field, {});
  }
  facts.may_fail = true;
}

void infer_group(const Occurrence& occurrence, Facts& facts) {
  Facts partners = occurrence.operand(param::right);
  partners.columns = partners.columns.after(Columns::Change::Filtered);
  partners.items.count.least = 0;
  const ItemFacts members = infer::concatenated(occurrence.operand(param::member).items, partners,
                                                occurrence.term().operand(param::right).columns());
  ItemFacts value = infer::aggregated(occurrence.term().operand(param::function), members, facts);
  value.anchor = {};
  infer::extend(occurrence.operand(param::left), {}, occurrence.term().operand(param::name), value,
                facts);
  facts.may_fail |= !occurrence.operand(param::predicate).items.has_truth_value();
}

void infer_aggregate(const Occurrence& occurrence, Facts& facts) {
  infer::to_items(occurrence, facts);
  const ItemFacts value =
      infer::aggregated(occurrence.term().operand(param::function), facts.items, facts);
  facts.items = ItemFacts::of(Count::one(), kinds::kAny);
  facts.columns = Columns().with(occurrence.term().operand(param::name), {value, value});
}

}  // namespace

void add_inference(Inference& inference) {
  guided::add_inference(inference);
  inference.add(op::Singleton, infer::singleton);
  for (const TypedOperator& op : Operators{op::Select, op::IndexScan, op::SemiJoin, op::AntiJoin}) {
    inference.add(op, infer::select);
  }
  inference.add(op::Project, infer_project);
  inference.add(op::Distinct, infer_distinct);
  inference.add(op::Rename, [](const Occurrence& occurrence, Facts& facts) {
    facts.items.count = occurrence.operand(param::input).count();
    facts.columns =
        occurrence.operand(param::input)
            .columns.with(occurrence.term()[op::Rename.new_], named_column(occurrence, 1));
  });
  inference.add(op::Map, infer::map);
  inference.add(op::UnnestMap, infer::unnest_map);
  inference.add(op::Number, infer::number);
  inference.add(op::Tuple, [](const Occurrence&, Facts& facts) {
    facts.items = ItemFacts::of(Count::one(), kinds::kTuple);
  });
  inference.add(op::Unnest, infer_unnest);
  inference.add(op::Cross, infer::product);
  inference.add(op::Product, [](const Occurrence& occurrence, Facts& facts) {
    infer::product(occurrence, facts);
    facts.may_fail |= occurrence.operand(param::left).count() != Count::one();
  });
  inference.add(op::DJoin, infer::dependent_join);
  inference.add(op::Join, infer::join);
  inference.add(op::OuterJoin, infer::outer_join);
  inference.add(op::Group, infer_group);
  inference.add(op::GroupBy, infer::group_by);
  inference.add(op::Aggregate, infer_aggregate);
  inference.add(op::Sort, infer::sort);
  inference.add(op::Return, infer::to_items);
  inference.add(op::Exists, [](const Occurrence&, Facts& facts) {
    facts.items = ItemFacts::of(Count::one(), kinds::kBoolean);
  });
}

}  // namespace xqopt::nal
