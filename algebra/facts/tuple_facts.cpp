#include "algebra/facts/tuple_facts.h"
#include "algebra/term/parameters.sig.h"

namespace xqopt::infer {
namespace {

using Change = Columns::Change;

const VariableSet& input_columns(const Occurrence& occurrence, size_t n = 0) {
  return occurrence.term().inputs()[n].columns();
}
const Facts& dependent(const Occurrence& occurrence) {
  return occurrence.child(occurrence.term().statics().size());
}

void copy_tuples(const Facts& from, Facts& facts) {
  facts.items.count = from.count();
  facts.columns = from.columns;
}

/// The columns of tuples that are each repeated `times` times.
Columns multiplied(const Columns& columns, Count times) {
  if (times == Count::one()) return columns;
  return columns.after(times.at_most_one() ? Change::Filtered : Change::Repeated);
}

}  // namespace

ItemFacts concatenated(const ItemFacts& each, const Facts& input, const VariableSet& columns) {
  ItemFacts all = each;
  all.count = each.count * input.count();
  const bool anchored = each.anchor && columns.contains(each.anchor);
  const ItemFacts roots = anchored ? input.columns.find(each.anchor).all : ItemFacts();
  if (anchored) {
    all.anchor = roots.anchor;
    all.below_anchor |= roots.below_anchor;
  }
  if (!input.count().at_most_one()) {
    // Each tuple's items lie in that tuple's own region of the document, so the order of the
    // regions carries over. Subtrees are separate regions only if none holds another.
    const bool separate = !each.below_anchor || roots.peers;
    all.ordered = each.ordered && separate && roots.ordered && roots.only(kinds::kNode);
    all.distinct = each.distinct && separate && roots.distinct;
    all.peers = roots.peers && (!each.below_anchor || (each.peers && roots.distinct));
    if (!anchored) all.peers = false;
  }
  return all.completed();
}

ItemFacts aggregated(const Term& function, const ItemFacts& members, Facts& facts) {
  if (function.text() == "list") return members;
  if (function.text() == "count") return ItemFacts::of(Count::one(), kinds::kInteger);
  facts.may_fail = true;
  return ItemFacts::of(function.text() == "sum" ? Count::one() : Count::optional(), kinds::kAtomic);
}

void extend(const Facts& input, const VariableSet& columns, const Term& name,
            const ItemFacts& value, Facts& facts) {
  facts.items.count = input.count();
  facts.columns = input.columns.with(name, {value, concatenated(value, input, columns)});
}

void unnest(const Facts& input, const VariableSet& columns, const Term& name,
            const ItemFacts& items, Facts& facts) {
  facts.items.count = input.count() * items.count;
  facts.columns = multiplied(input.columns, items.count)
                      .with(name, {ItemFacts::of(Count::one(), items.kinds),
                                   concatenated(items, input, columns)});
}

void pair(const Facts& left, const Facts& right, const VariableSet& right_columns, Facts& facts) {
  facts.items.count = left.count() * right.count();
  facts.columns = multiplied(left.columns, right.count())
                      .with(right_columns, multiplied(right.columns, left.count()));
}

void filter(const Facts& predicate, Facts& facts) {
  facts.items.count.least = 0;
  facts.columns = facts.columns.after(Change::Filtered);
  facts.may_fail |= !predicate.items.has_truth_value();
}

ColumnFacts row_number(Count rows) {
  ItemFacts all = ItemFacts::of(rows, kinds::kInteger);
  all.distinct = true;
  return {ItemFacts::of(Count::one(), kinds::kInteger), all};
}

void singleton(const Occurrence&, Facts& facts) { facts.items.count = Count::one(); }

void select(const Occurrence& occurrence, Facts& facts) {
  copy_tuples(occurrence.input(0), facts);
  filter(dependent(occurrence), facts);
}

void map(const Occurrence& occurrence, Facts& facts) {
  extend(occurrence.input(0), input_columns(occurrence), occurrence.term()[0],
         dependent(occurrence).items, facts);
}

void unnest_map(const Occurrence& occurrence, Facts& facts) {
  unnest(occurrence.input(0), input_columns(occurrence), occurrence.term()[0],
         dependent(occurrence).items, facts);
}

void numbered_unnest_map(const Occurrence& occurrence, Facts& facts) {
  unnest_map(occurrence, facts);
  facts.columns =
      facts.columns.with(occurrence.term().operand(param::position), {row_number({}).value, {}});
}

void number(const Occurrence& occurrence, Facts& facts) {
  copy_tuples(occurrence.input(0), facts);
  facts.columns = facts.columns.with(occurrence.term()[0], row_number(facts.count()));
}

void product(const Occurrence& occurrence, Facts& facts) {
  pair(occurrence.input(0), occurrence.input(1), input_columns(occurrence, 1), facts);
}

void dependent_join(const Occurrence& occurrence, Facts& facts) {
  const Facts& left = occurrence.input(0);
  const Facts& right = dependent(occurrence);
  facts.items.count = left.count() * right.count();
  facts.columns = multiplied(left.columns, right.count());
  // A right column may have a left one as its anchor, which means nothing outside this operator.
  // concatenated() puts the anchor of that left column in its stead.
  for (const Term& name : occurrence.term().dependents()[0].columns()) {
    const ColumnFacts column = right.columns.find(name);
    facts.columns = facts.columns.with(
        name, {column.value, concatenated(column.all, left, input_columns(occurrence))});
  }
}

void join(const Occurrence& occurrence, Facts& facts) {
  product(occurrence, facts);
  filter(dependent(occurrence), facts);
}

void outer_join(const Occurrence& occurrence, Facts& facts) {
  Facts right = occurrence.input(1);
  right.items.count = {1, std::max<uint8_t>(right.count().most, 1)};
  right.columns = right.columns.after(Change::Padded);
  pair(occurrence.input(0), right, input_columns(occurrence, 1), facts);
  facts.may_fail |= !dependent(occurrence).items.has_truth_value();
}

void sort(const Occurrence& occurrence, Facts& facts) {
  copy_tuples(occurrence.input(0), facts);
  facts.columns = facts.columns.after(Change::Shuffled);
}

void group_by(const Occurrence& occurrence, Facts& facts) {
  facts.items.count = occurrence.input(0).count();
  for (size_t i = 0; i < occurrence.first_input(); ++i) {
    for (const Term& name : occurrence.term()[i].columns()) {
      facts.columns = facts.columns.with(name, {occurrence.child(i).columns.find(name).value, {}});
    }
  }
}

void to_items(const Occurrence& occurrence, Facts& facts) {
  facts.items =
      concatenated(dependent(occurrence).items, occurrence.input(0), input_columns(occurrence));
}

void quantifier(const Occurrence& occurrence, Facts& facts) {
  facts.items = ItemFacts::of(Count::one(), kinds::kBoolean);
  facts.may_fail |= !dependent(occurrence).items.has_truth_value();
}

}  // namespace xqopt::infer
