// What is known of each table: its size, its keys, and of each column the kinds of its items,
// whether a cell may be empty (`value.count`), its constant, and whether its nodes may nest
// (`all.peers`).
#include <algorithm>

#include "algebra/core/core.h"
#include "algebra/facts/scalar_facts.h"
#include "algebra/facts/table_facts.h"
#include "algebra/guide/operators.h"
#include "algebra/rel/guided_tables.h"
#include "algebra/rel/rel.h"
#include "algebra/rel/rel.sig.h"
#include "algebra/rel/shapes.h"

namespace xqopt::rel {
namespace {

ColumnFacts cells(Count count, Kinds kinds, bool peers = false) {
  ColumnFacts column{ItemFacts::of({count.least, std::min<uint8_t>(count.most, 1)}, kinds),
                     ItemFacts::of({}, kinds)};
  column.all.peers |= peers || column.all.only(kinds::kDocument);
  return column;
}

ColumnFacts numbers() { return cells(Count::one(), kinds::kInteger); }

Keys keys_within(Keys keys, const VariableSet& columns) {
  std::erase_if(keys, [&](const VariableSet& key) { return !columns.includes(key); });
  return keys;
}

Keys concatenated(Keys first, const Keys& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// Starts from the first input, and returns those of its keys that no new column hides.
Keys pass_input(const Occurrence& occurrence, Facts& facts) {
  const Facts& input = occurrence.input(0);
  facts.items.count = input.count();
  facts.columns = input.columns;
  Keys keys = keys_of(input);
  for (size_t i = 0; i < occurrence.term().statics().size(); ++i) {
    if (parameter_of(occurrence.term(), i).sort->name != sorts::kBinder) continue;
    std::erase_if(keys, [&](const VariableSet& key) { return key.contains(occurrence.term()[i]); });
  }
  return keys;
}

/// The keys that follow when the columns `by` determine the columns `determined`.
Keys keys_through(const Keys& keys, const VariableSet& determined, const VariableSet& by) {
  Keys through;
  for (const VariableSet& key : keys) {
    if (key.intersects(determined)) through.push_back((key - determined) | by);
  }
  return through;
}

ItemFacts infer_added(const Occurrence& occurrence, Facts& facts) {
  const Occurrence value(occurrence, occurrence.term().statics().size(),
                         added_value(occurrence.term()));
  facts.may_fail |= value.facts().may_fail;
  return value.facts().items;
}

void infer_cell(const Occurrence& occurrence, Facts& facts) {
  const Term& term = occurrence.term();
  const ItemFacts value = infer_added(occurrence, facts);
  facts.may_fail |= !value.count.at_most_one();
  const Term& operand = term.dependents().front();
  const bool is_new_root = operand.is_apply() && operand.op().has_trait("constructs");
  ColumnFacts column = cells(value.count, value.kinds & kinds::kItem, is_new_root);
  if (term.is(op::Attach)) column.constant = term[op::Attach.value];
  set_keys(facts, pass_input(occurrence, facts));
  facts.columns = facts.columns.with(term.operand(param::name), column);
}

void infer_rename(const Occurrence& occurrence, Facts& facts) {
  const Term& name = occurrence.term().operand(param::name);
  const Term& old = occurrence.term().operand(param::old);
  const Keys keys = pass_input(occurrence, facts);
  facts.columns = facts.columns.with(name, facts.columns.find(old));
  set_keys(facts, concatenated(keys_through(keys, VariableSet({old}), VariableSet({name})), keys));
}

void infer_expand(const Occurrence& occurrence, Facts& facts) {
  const Term& term = occurrence.term();
  const ItemFacts values = infer_added(occurrence, facts);
  Keys keys = pass_input(occurrence, facts);
  for (VariableSet& key : keys) key = key | VariableSet({term.operand(param::position)});
  facts.items.count = facts.items.count * values.count;
  facts.columns =
      facts.columns.with(term.operand(param::position), numbers())
          .with(term.operand(param::item), cells(Count::one(), values.kinds & kinds::kItem));
  set_keys(facts, keys);
}

void infer_step(const Occurrence& occurrence, Facts& facts) {
  const Term& term = occurrence.term();
  const Term& context = term.operand(param::context);
  Keys keys = pass_input(occurrence, facts);
  const ColumnFacts from = facts.columns.find(context);
  const ItemFacts reached =
      infer::step(term.operand(param::axis), term.operand(param::test), from.value, facts);
  const Axis axis = parse_axis(term.operand(param::axis).text()).value();
  const bool is_near = axis == Axis::Child || axis == Axis::Attribute || axis == Axis::Self;
  // Whether each node that is reached has only one context. It has on the near axes, and on the
  // other downward ones if no context lies below another.
  const bool has_one_source = is_near || (axis <= Axis::Self && from.all.peers);
  const Keys before = keys;
  for (VariableSet& key : keys) {
    key = (has_one_source ? key - VariableSet({context}) : key) |
          VariableSet({term.operand(param::name)});
  }
  facts.items.count = facts.items.count * reached.count.or_none();
  facts.columns = facts.columns.with(term.operand(param::name),
                                     cells(Count::one(), reached.kinds, is_near && from.all.peers));
  set_keys(facts, reached.count.at_most_one() ? concatenated(before, keys) : keys);
}

void infer_select(const Occurrence& occurrence, Facts& facts) {
  Keys keys = pass_input(occurrence, facts);
  facts.items.count.least = 0;
  const Term& condition = occurrence.term().operand(param::condition);
  facts.may_fail |= !occurrence.operand(param::condition).items.has_truth_value();
  if (is_call(condition, "exists") && condition[op::Call.arguments][0].is_variable()) {
    ColumnFacts column = facts.columns.find(condition[op::Call.arguments][0]);
    column.value.count = Count::one();
    facts.columns = facts.columns.with(condition[op::Call.arguments][0], column);
  }
  // After a selection such as `$pos eq 1`, all rows agree in `$pos`. The rest of each key is then a
  // key.
  if (condition.is(op::Compare) && condition[op::Compare.comparison].text() == "eq" &&
      condition[op::Compare.left].is_variable() && condition[op::Compare.right].is_literal() &&
      occurrence.term().operand(param::input).is(op::RowNumber) &&
      occurrence.term().operand(param::input)[op::RowNumber.name] == condition[op::Compare.left]) {
    for (VariableSet& key : keys) key = key - VariableSet({condition[op::Compare.left]});
  }
  set_keys(facts, keys);
}

void infer_project(const Occurrence& occurrence, Facts& facts) {
  Keys keys = keys_within(pass_input(occurrence, facts), occurrence.term().columns());
  if (occurrence.term().is(op::Distinct)) keys.push_back(occurrence.term().columns());
  set_keys(facts, keys);
}

void infer_row_number(const Occurrence& occurrence, Facts& facts) {
  const Term& term = occurrence.term();
  const Keys keys = pass_input(occurrence, facts);
  const VariableSet partition = set_of(term.operands(param::partition));
  facts.columns = facts.columns.with(term.operand(param::name), numbers());
  const Keys numbered = partition.contains(term.operand(param::name))
                            ? Keys()
                            : keys_through(keys, set_of(term.operands(param::order)),
                                           partition | VariableSet({term.operand(param::name)}));
  set_keys(facts, concatenated(numbered, keys));
}

void infer_rank(const Occurrence& occurrence, Facts& facts) {
  set_keys(facts, pass_input(occurrence, facts));
  facts.columns = facts.columns.with(occurrence.term().operand(param::name), numbers());
}

void infer_classify(const Occurrence& occurrence, Facts& facts) {
  set_keys(facts, pass_input(occurrence, facts));
  const ItemFacts position = facts.columns.find(occurrence.term().operand(param::position)).value;
  facts.columns = facts.columns.with(occurrence.term().operand(param::name),
                                     cells(position.count, position.kinds));
}

/// The keys of a union whose inputs each have a constant of their own in the column `tag`.
Keys tagged_keys(const Occurrence& occurrence, const Term& tag) {
  std::vector<Term> seen;
  VariableSet key({tag});
  for (size_t i = 0; i < occurrence.term().inputs().size(); ++i) {
    const ColumnFacts column = occurrence.input(i).columns.find(tag);
    const Term constant = column.constant;
    const Keys own = keys_within(keys_of(occurrence.input(i)), occurrence.term().columns());
    // The constants must differ in value, and only their texts are compared. `1` and `01`, or `0`
    // and `-0`, would pass that, so a text has to begin with a digit from 1 to 9.
    if (!constant || !column.value.only(kinds::kInteger) || constant.text()[0] < '1' ||
        own.empty() || std::ranges::count(seen, constant) > 0) {
      return {};
    }
    seen.push_back(constant);
    key = key | own.front();
  }
  return {key};
}

void infer_union(const Occurrence& occurrence, Facts& facts) {
  const size_t inputs = occurrence.term().inputs().size();
  facts.items.count = Count::none();
  for (size_t i = 0; i < inputs; ++i) {
    facts.items.count = facts.count() + occurrence.input(i).count();
  }
  Keys keys;
  for (const Term& name : occurrence.term().statics()) {
    Count count = Count::one();
    Kinds kinds = 0;
    for (size_t i = 0; i < inputs; ++i) {
      const ItemFacts value = occurrence.input(i).columns.find(name).value;
      count.least &= value.count.least;
      kinds |= value.kinds;
    }
    facts.columns = facts.columns.with(name, cells(count, kinds));
    keys = concatenated(std::move(keys), tagged_keys(occurrence, name));
  }
  set_keys(facts, keys);
}

void infer_filter(const Occurrence& occurrence, Facts& facts) {
  set_keys(facts, pass_input(occurrence, facts));
  facts.items.count.least = 0;
}

void infer_join(const Occurrence& occurrence, Facts& facts) {
  const Term& term = occurrence.term();
  const Facts& left = occurrence.input(0);
  const Facts& right = occurrence.input(1);
  const VariableSet shared = set_of(join_keys(term));
  const VariableSet& right_columns = term.inputs()[1].columns();
  facts.items.count = left.count() * right.count();
  if (!term.is(op::Cross)) facts.items.count.least = 0;
  facts.may_fail |= term.is(op::ThetaJoin);
  facts.columns = left.columns.with(right_columns, right.columns);
  const Keys left_keys =
      keys_within(keys_of(left), (term.inputs()[0].columns() - right_columns) | shared);
  const Keys right_keys = keys_of(right);
  // A left key picks a left row, and with it the values of the join columns. What a right key has
  // beside those then picks the partner. The same holds the other way round.
  Keys keys;
  for (const VariableSet& one : left_keys) {
    for (const VariableSet& other : right_keys) {
      keys.push_back(one | (other - shared));
      if (one.intersects(shared)) keys.push_back((one - shared) | other);
    }
  }
  std::ranges::stable_sort(keys, {}, &VariableSet::size);
  set_keys(facts, keys);
}

void infer_table(const Occurrence& occurrence, Facts& facts) {
  const Term& term = occurrence.term();
  Kinds kinds = 0;
  facts.items.count = Count::none();
  for (size_t i = term.statics().size(); i < term.children().size(); ++i) {
    kinds |= occurrence.child(i).items.kinds;
    facts.items.count = facts.count() + Count::one();
  }
  facts.columns = Columns()
                      .with(term.operand(param::position), numbers())
                      .with(term.operand(param::item), cells(Count::one(), kinds));
  set_keys(facts, {VariableSet({term.operand(param::position)})});
}

/// The items of the column `item`, over rows of which there are `count`.
ItemFacts column_items(const Occurrence& occurrence, Count count) {
  const ItemFacts cell =
      occurrence.input(0).columns.find(occurrence.term().operand(param::item)).value;
  return ItemFacts::of(count * cell.count, cell.kinds);
}

void infer_content(const Occurrence& occurrence, Facts& facts) {
  const bool single = has_key(occurrence.input(0), set_of(occurrence.term().operands(param::keys)));
  const ItemFacts items = column_items(occurrence, single ? Count::optional() : Count());
  facts.columns = Columns().with(occurrence.term().operand(param::name), {items, {}});
}

}  // namespace

void add_inference(Inference& inference) {
  core::add_inference(inference);
  guided::add_inference(inference);
  add_table_model(inference);
  const auto add = [&](Operators operators, Inference::Infer infer) {
    for (const TypedOperator& op : operators) inference.add(op, infer);
  };
  add({op::Serialize}, [](const Occurrence& occurrence, Facts& facts) {
    facts.items = column_items(occurrence, occurrence.input(0).count());
  });
  add({op::Unit}, [](const Occurrence&, Facts& facts) { facts.items.count = Count::one(); });
  add({op::Table}, infer_table);
  add({op::Attach, op::Compute, op::Convert, op::DocLookup, op::DocAccess, op::Aggregate, op::Twig},
      infer_cell);
  add({op::Rename}, infer_rename);
  add({op::StepJoin, op::GuideStepJoin}, infer_step);
  add({op::Expand, op::Outside}, infer_expand);
  add({op::Select}, infer_select);
  add({op::Project, op::Distinct}, infer_project);
  add({op::RowNumber}, infer_row_number);
  add({op::Rank}, infer_rank);
  add({op::Classify}, infer_classify);
  add({op::Union}, infer_union);
  add({op::SemiJoin, op::Difference}, infer_filter);
  add({op::Cross, op::Join, op::ThetaJoin}, infer_join);
  add({op::Content}, infer_content);
}

}  // namespace xqopt::rel
