#include "algebra/facts/scalar_facts.h"
#include "algebra/facts/tuple_facts.h"
#include "algebra/rsf/rsf.h"

namespace xqopt::rsf {
namespace {

ItemFacts context_item(const Occurrence& occurrence, const Term&) {
  return ItemFacts::of(Count::one(), occurrence.operand("input").items.kinds);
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
  const Term& tuple = occurrence.term()[1];
  facts.items =
      infer::concatenated(occurrence.child(0).items, occurrence.child(1), tuple.columns());
}

void infer_from_item(const Occurrence& occurrence, Facts& facts) {
  const ItemFacts& input = occurrence.operand("input").items;
  const Facts& tuple = occurrence.operand("tuple");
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
      facts.columns.with(occurrence.term()[0], {infer::row_number({}).value, {}})
          .with(occurrence.term()[1], {ItemFacts::of(Count::one(), kinds::kBoolean), {}});
}

void infer_group_by(const Occurrence& occurrence, Facts& facts) {
  const Term& term = occurrence.term();
  const Facts& input = occurrence.operand("input");
  const Term& joined = term.operand("input");
  // Over its own outer join, each left row makes one group, and the left fields come through.
  const bool regroups =
      joined.is("LOuterJoin") && joined[0] == term[2] && joined[1] == term[3] && term[2] != term[3];
  const Occurrence below(occurrence, term.children().size() - 1);
  facts.items.count = regroups ? below.operand("left").count() : input.count();
  facts.may_fail |= !regroups;
  for (size_t i = 4; i < term.statics().size(); ++i) {
    const bool from_left = regroups && joined.operand("left").columns().contains(term[i]) &&
                           !joined.operand("right").columns().contains(term[i]) &&
                           term[i] != term[2] && term[i] != term[3];
    facts.columns =
        facts.columns.with(term[i], from_left ? below.operand("left").columns.find(term[i])
                                              : ColumnFacts{occurrence.child(i).items, {}});
  }
  const ItemFacts members = ItemFacts::of({}, occurrence.operand("member").items.kinds);
  facts.columns = facts.columns.with(term[0], {infer::aggregated(term[1], members, facts), {}});
}

/// The nodes at the end of the spine of `branch`.
ItemFacts follow(const Term& branch, const ItemFacts& from, Facts& facts) {
  const ItemFacts nodes =
      infer::in_document_order(infer::step(branch[0], branch[1], from, facts), facts);
  ItemFacts output = nodes;
  for (const Term& inner : branch.operands("branches")) {
    const ItemFacts reached = follow(inner, nodes, facts);
    output = inner.is("Spine") && branch.is("Spine") ? reached : nodes;
  }
  return output;
}

void infer_tree_pattern(const Occurrence& occurrence, Facts& facts) {
  const ItemFacts nodes = follow(occurrence.term()[1], occurrence.operand("from").items, facts);
  infer::unnest(occurrence.operand("input"), occurrence.term().operand("input").columns(),
                occurrence.term()[0], nodes, facts);
}

}  // namespace

void add_inference(Inference& inference) {
  inference.add("IN", infer::singleton, "table");
  inference.add(
      "IN",
      [](const Occurrence& occurrence, Facts& facts) {
        const Term item = Term::variable(occurrence.term().op().implicit_read);
        facts.items = occurrence.variable(item);
        facts.items.anchor = item;
        facts.items.below_anchor = false;
      },
      sorts::kItems);
  inference.add("Tuple", infer_tuple);
  inference.add("TupleConcat", [](const Occurrence& occurrence, Facts& facts) {
    infer::product(occurrence, facts);
    facts.may_fail |= facts.count() != Count::one();
    facts.items.count = Count::one();
  });
  inference.add("TupleAccess", infer_access);
  inference.add("Select", infer::select);
  inference.add("Product", infer::product);
  inference.add("Join", infer::join);
  inference.add("MapConcat", infer::dependent_join);
  inference.add("MapIndex", infer::number);
  inference.add("By", [](const Occurrence& occurrence, Facts& facts) {
    facts.may_fail |= !infer::is_sortable(occurrence.child(0).items);
  });
  inference.add("OrderBy", infer::sort);
  inference.add("MapFromItem", infer_from_item);
  inference.add_binder("MapFromItem", context_item);
  inference.add("MapToItem", infer::to_items);
  inference.add("MapSome", infer::quantifier);
  inference.add("MapEvery", infer::quantifier);
  inference.add("TreeJoin", [](const Occurrence& occurrence, Facts& facts) {
    facts.items = infer::in_document_order(
        infer::step(occurrence.term()[0], occurrence.term()[1], occurrence.child(2).items, facts),
        facts);
  });
  inference.add("LOuterJoin", infer_outer_join);
  inference.add("GroupBy", infer_group_by);
  inference.add("Partition", infer::group_by);
  for (const std::string_view op : {"Branch", "Spine"}) {
    inference.add(op, [](const Occurrence&, Facts&) {});
  }
  inference.add("TupleTreePattern", infer_tree_pattern);
}

}  // namespace xqopt::rsf
