#include "algebra/facts/tuple_facts.h"

namespace xqopt::infer {
namespace {

using Change = Columns::Change;

size_t first_input(const Place& place) {
  return place.term().children().size() - place.term().inputs().size();
}
const Facts& input(const Place& place, size_t n = 0) { return place.child(first_input(place) + n); }
const VariableSet& input_columns(const Place& place, size_t n = 0) {
  return place.term().inputs()[n].columns();
}
const Facts& dependent(const Place& place) { return place.child(place.term().statics().size()); }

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

void singleton(const Place&, Facts& facts) { facts.items.count = Count::one(); }

void select(const Place& place, Facts& facts) {
  copy_tuples(input(place), facts);
  filter(dependent(place), facts);
}

void map(const Place& place, Facts& facts) {
  extend(input(place), input_columns(place), place.term()[0], dependent(place).items, facts);
}

void unnest_map(const Place& place, Facts& facts) {
  unnest(input(place), input_columns(place), place.term()[0], dependent(place).items, facts);
}

void numbered_unnest_map(const Place& place, Facts& facts) {
  unnest_map(place, facts);
  facts.columns = facts.columns.with(place.term()[1], {row_number({}).value, {}});
}

void number(const Place& place, Facts& facts) {
  copy_tuples(input(place), facts);
  facts.columns = facts.columns.with(place.term()[0], row_number(facts.count()));
}

void product(const Place& place, Facts& facts) {
  pair(input(place, 0), input(place, 1), input_columns(place, 1), facts);
}

void dependent_join(const Place& place, Facts& facts) {
  const Facts& left = input(place);
  const Facts& right = dependent(place);
  facts.items.count = left.count() * right.count();
  facts.columns = multiplied(left.columns, right.count());
  // The right columns may be anchored in left ones, which are not in scope above.
  for (const Term& name : place.term().dependents()[0].columns()) {
    const ColumnFacts column = right.columns.find(name);
    facts.columns = facts.columns.with(
        name, {column.value, concatenated(column.all, left, input_columns(place))});
  }
}

void join(const Place& place, Facts& facts) {
  product(place, facts);
  filter(dependent(place), facts);
}

void outer_join(const Place& place, Facts& facts) {
  Facts right = input(place, 1);
  right.items.count = {1, std::max<uint8_t>(right.count().most, 1)};
  right.columns = right.columns.after(Change::Padded);
  pair(input(place, 0), right, input_columns(place, 1), facts);
  facts.may_fail |= !dependent(place).items.has_truth_value();
}

void sort(const Place& place, Facts& facts) {
  copy_tuples(input(place), facts);
  facts.columns = facts.columns.after(Change::Shuffled);
}

void group_by(const Place& place, Facts& facts) {
  facts.items.count = input(place).count();
  for (size_t i = 0; i < first_input(place); ++i) {
    for (const Term& name : place.term()[i].columns()) {
      facts.columns = facts.columns.with(name, {place.child(i).columns.find(name).value, {}});
    }
  }
}

void to_items(const Place& place, Facts& facts) {
  facts.items = concatenated(dependent(place).items, input(place), input_columns(place));
}

void quantifier(const Place& place, Facts& facts) {
  facts.items = ItemFacts::of(Count::one(), kinds::kBoolean);
  facts.may_fail |= !dependent(place).items.has_truth_value();
}

}  // namespace xqopt::infer
