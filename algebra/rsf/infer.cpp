#include "algebra/facts/scalar_facts.h"
#include "algebra/facts/tuple_facts.h"
#include "algebra/rsf/rsf.h"
#include "algebra/rsf/rsf.sig.h"

namespace xqopt::rsf {
namespace {

ItemFacts context_item(const Occurrence& occurrence, const Term&) {
  return ItemFacts::of(Count::one(), occurrence.operand(param::input).items.kinds);
}

void infer_tuple(const Occurrence& occurrence, Facts& facts) {
  facts.items.count = Count::one();
  const size_t fields = occurrence.term().statics().size();
  for (size_t i = 0; i < fields; ++i) {
    const ItemFacts& value = occurrence.child(fields + i).items;
    facts.columns = facts.columns.with(occurrence.term()[i], {value, value});
  }
}

void infer_access(const Occurrence& occurrence, Facts& facts) {
  const Term& tuple = occurrence.term().operand(param::tuple);
  facts.items = infer::concatenated(occurrence.operand(param::field).items,
                                    occurrence.operand(param::tuple), tuple.columns());
}

void infer_from_item(const Occurrence& occurrence, Facts& facts) {
  const ItemFacts& input = occurrence.operand(param::input).items;
  const Facts& tuple = occurrence.operand(param::tuple);
  // The items are like the rows of a table whose only field is the context item.
  const Term item = Term::variable(occurrence.term().op().implicit_binder);
  Facts rows;
  rows.items.count = input.count;
  rows.columns = Columns().with(item, {context_item(occurrence, item), input});
  facts.items.count = input.count * tuple.count();
  for (const Term& name : occurrence.term().columns()) {
    const ColumnFacts column = tuple.columns.find(name);
    facts.columns = facts.columns.with(
        name, {column.value, infer::concatenated(column.all, rows, VariableSet({item}))});
  }
}

void infer_outer_join(const Occurrence& occurrence, Facts& facts) {
  infer::outer_join(occurrence, facts);
  facts.columns =
      facts.columns.with(occurrence.term().operand(param::index), {infer::row_number({}).value, {}})
          .with(occurrence.term().operand(param::matched),
                {ItemFacts::of(Count::one(), kinds::kBoolean), {}});
}

void infer_group_by(const Occurrence& occurrence, Facts& facts) {
  const Term& term = occurrence.term();
  const Facts& input = occurrence.operand(param::input);
  const Term& joined = term.operand(param::input);
  // Over its own outer join, each left row makes one group, and the left fields come through.
  const bool regroups = joined.is(op::LOuterJoin) &&
                        joined[op::LOuterJoin.index] == term.operand(param::index) &&
                        joined[op::LOuterJoin.matched] == term.operand(param::matched) &&
                        term.operand(param::index) != term.operand(param::matched);
  const Occurrence below(occurrence, param::input);
  facts.items.count = regroups ? below.operand(op::LOuterJoin.left).count() : input.count();
  facts.may_fail |= !regroups;
  const size_t kept = term.operands(param::keep).size();
  for (size_t i = term.statics().size() - kept; i < term.statics().size(); ++i) {
    const bool from_left = regroups && joined[op::LOuterJoin.left].columns().contains(term[i]) &&
                           !joined[op::LOuterJoin.right].columns().contains(term[i]) &&
                           term[i] != term.operand(param::index) &&
                           term[i] != term.operand(param::matched);
    facts.columns = facts.columns.with(
        term[i], from_left ? below.operand(op::LOuterJoin.left).columns.find(term[i])
                           : ColumnFacts{occurrence.child(i).items, {}});
  }
  const ItemFacts members = ItemFacts::of({}, occurrence.operand(param::member).items.kinds);
  facts.columns =
      facts.columns.with(term.operand(param::name),
                         {infer::aggregated(term.operand(param::function), members, facts), {}});
}

/// The nodes at the end of the spine of `branch`.
ItemFacts follow(const Term& branch, const ItemFacts& from, Facts& facts) {
  const ItemFacts nodes = infer::in_document_order(
      infer::step(branch.operand(param::axis), branch.operand(param::test), from, facts), facts);
  ItemFacts output = nodes;
  for (const Term& inner : branch.operands(param::branches)) {
    const ItemFacts reached = follow(inner, nodes, facts);
    output = inner.is(op::Spine) && branch.is(op::Spine) ? reached : nodes;
  }
  return output;
}

void infer_tree_pattern(const Occurrence& occurrence, Facts& facts) {
  const ItemFacts nodes = follow(occurrence.term().operand(param::pattern),
                                 occurrence.operand(param::from).items, facts);
  infer::unnest(occurrence.operand(param::input), occurrence.term().operand(param::input).columns(),
                occurrence.term().operand(param::name), nodes, facts);
}

}  // namespace

void add_inference(Inference& inference) {
  inference.add(op::IN, infer::singleton);
  inference.add(op::IN_items, [](const Occurrence& occurrence, Facts& facts) {
    const Term item = Term::variable(occurrence.term().op().implicit_read);
    facts.items = occurrence.variable(item);
    facts.items.anchor = item;
    facts.items.below_anchor = false;
  });
  inference.add(op::Tuple, infer_tuple);
  inference.add(op::TupleConcat, [](const Occurrence& occurrence, Facts& facts) {
    infer::product(occurrence, facts);
    facts.may_fail |= facts.count() != Count::one();
    facts.items.count = Count::one();
  });
  inference.add(op::TupleAccess, infer_access);
  inference.add(op::Select, infer::select);
  inference.add(op::IndexScan, infer::select);
  inference.add(op::Product, infer::product);
  inference.add(op::Join, infer::join);
  inference.add(op::MapConcat, infer::dependent_join);
  inference.add(op::MapIndex, infer::number);
  inference.add(op::By, [](const Occurrence& occurrence, Facts& facts) {
    facts.may_fail |= !infer::is_sortable(occurrence.operand(param::field).items);
  });
  inference.add(op::OrderBy, infer::sort);
  inference.add(op::MapFromItem, infer_from_item);
  inference.add_binder(op::MapFromItem, context_item);
  inference.add(op::MapToItem, infer::to_items);
  inference.add(op::MapSome, infer::quantifier);
  inference.add(op::MapEvery, infer::quantifier);
  inference.add(op::TreeJoin, [](const Occurrence& occurrence, Facts& facts) {
    facts.items = infer::in_document_order(
        infer::step(occurrence.term()[op::TreeJoin.axis], occurrence.term()[op::TreeJoin.test],
                    occurrence.operand(param::input).items, facts),
        facts);
  });
  inference.add(op::LOuterJoin, infer_outer_join);
  inference.add(op::GroupBy, infer_group_by);
  inference.add(op::Partition, infer::group_by);
  for (const TypedOperator& op : Operators{op::Branch, op::Spine}) {
    inference.add(op, [](const Occurrence&, Facts&) {});
  }
  inference.add(op::TupleTreePattern, infer_tree_pattern);
}

}  // namespace xqopt::rsf
