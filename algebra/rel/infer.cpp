// What is known of each table: its size, its keys, and of each column the kinds of its items,
// whether a cell may be empty (`value.count`), its constant, and whether its nodes may nest
// (`all.peers`).
#include <algorithm>

#include "algebra/core/core.h"
#include "algebra/facts/scalar_facts.h"
#include "algebra/facts/table_facts.h"
#include "algebra/guide/operators.h"
#include "algebra/rel/rel.h"
#include "algebra/rel/shapes.h"

namespace xqopt::rel {
namespace {

const Facts& input_of(const Occurrence& occurrence, size_t input = 0) {
  const Term& term = occurrence.term();
  return occurrence.child(term.children().size() - term.inputs().size() + input);
}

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
  const Facts& input = input_of(occurrence);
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
  if (term.is("Attach")) column.value.anchor = term.operand("value");
  set_keys(facts, pass_input(occurrence, facts));
  facts.columns = facts.columns.with(term[0], column);
}

void infer_rename(const Occurrence& occurrence, Facts& facts) {
  const Term& name = occurrence.term()[0];
  const Term& old = occurrence.term()[1];
  const Keys keys = pass_input(occurrence, facts);
  facts.columns = facts.columns.with(name, facts.columns.find(old));
  set_keys(facts, concatenated(keys_through(keys, VariableSet({old}), VariableSet({name})), keys));
}

void infer_expand(const Occurrence& occurrence, Facts& facts) {
  const Term& term = occurrence.term();
  const ItemFacts values = infer_added(occurrence, facts);
  Keys keys = pass_input(occurrence, facts);
  for (VariableSet& key : keys) key = key | VariableSet({term[0]});
  facts.items.count = facts.items.count * values.count;
  facts.columns = facts.columns.with(term[0], numbers())
                      .with(term[1], cells(Count::one(), values.kinds & kinds::kItem));
  set_keys(facts, keys);
}

void infer_step(const Occurrence& occurrence, Facts& facts) {
  const Term& term = occurrence.term();
  const Term& context = term.operand("context");
  Keys keys = pass_input(occurrence, facts);
  const ColumnFacts from = facts.columns.find(context);
  const ItemFacts reached = infer::step(term[1], term[2], from.value, facts);
  const Axis axis = parse_axis(term[1].text()).value();
  const bool is_near = axis == Axis::Child || axis == Axis::Attribute || axis == Axis::Self;
  // An attribute lies below its element, but descendant-or-self reaches it only from itself.
  const bool has_one_source = is_near || (axis <= Axis::Self && from.all.peers);
  const Keys before = keys;
  for (VariableSet& key : keys) {
    key = (has_one_source ? key - VariableSet({context}) : key) | VariableSet({term[0]});
  }
  facts.items.count = facts.items.count * reached.count.or_none();
  facts.columns =
      facts.columns.with(term[0], cells(Count::one(), reached.kinds, is_near && from.all.peers));
  set_keys(facts, reached.count.at_most_one() ? concatenated(before, keys) : keys);
}

void infer_select(const Occurrence& occurrence, Facts& facts) {
  Keys keys = pass_input(occurrence, facts);
  facts.items.count.least = 0;
  const Term& condition = occurrence.term()[0];
  facts.may_fail |= !occurrence.child(0).items.has_truth_value();
  if (is_call(condition, "exists") && condition[1].is_variable()) {
    ColumnFacts column = facts.columns.find(condition[1]);
    column.value.count = Count::one();
    facts.columns = facts.columns.with(condition[1], column);
  }
  // A position that equals a literal has one value, and so adds nothing to a key.
  if (condition.is("Compare") && condition[0].text() == "eq" && condition[1].is_variable() &&
      condition[2].is_literal() && occurrence.term()[1].is("RowNumber") &&
      occurrence.term()[1][0] == condition[1]) {
    for (VariableSet& key : keys) key = key - VariableSet({condition[1]});
  }
  set_keys(facts, keys);
}

void infer_project(const Occurrence& occurrence, Facts& facts) {
  Keys keys = keys_within(pass_input(occurrence, facts), occurrence.term().columns());
  if (occurrence.term().is("Distinct")) keys.push_back(occurrence.term().columns());
  set_keys(facts, keys);
}

void infer_row_number(const Occurrence& occurrence, Facts& facts) {
  const Term& term = occurrence.term();
  const Keys keys = pass_input(occurrence, facts);
  const VariableSet partition = set_of(term.operands("partition"));
  facts.columns = facts.columns.with(term[0], numbers());
  const Keys numbered =
      partition.contains(term[0])
          ? Keys()
          : keys_through(keys, set_of(term.operands("order")), partition | VariableSet({term[0]}));
  set_keys(facts, concatenated(numbered, keys));
}

void infer_rank(const Occurrence& occurrence, Facts& facts) {
  set_keys(facts, pass_input(occurrence, facts));
  facts.columns = facts.columns.with(occurrence.term()[0], numbers());
}

void infer_classify(const Occurrence& occurrence, Facts& facts) {
  set_keys(facts, pass_input(occurrence, facts));
  const ItemFacts position = facts.columns.find(occurrence.term()[1]).value;
  facts.columns = facts.columns.with(occurrence.term()[0], cells(position.count, position.kinds));
}

/// The keys of a union whose inputs each have a constant of their own in the column `tag`.
Keys tagged_keys(const Occurrence& occurrence, const Term& tag) {
  std::vector<Term> seen;
  VariableSet key({tag});
  for (size_t i = 0; i < occurrence.term().inputs().size(); ++i) {
    const ColumnFacts column = input_of(occurrence, i).columns.find(tag);
    const Term constant = constant_of(column);
    const Keys own = keys_within(keys_of(input_of(occurrence, i)), occurrence.term().columns());
    // Only integers in their plain spelling differ whenever their terms do.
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
    facts.items.count = facts.count() + input_of(occurrence, i).count();
  }
  Keys keys;
  for (const Term& name : occurrence.term().statics()) {
    Count count = Count::one();
    Kinds kinds = 0;
    for (size_t i = 0; i < inputs; ++i) {
      const ItemFacts value = input_of(occurrence, i).columns.find(name).value;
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
  const Facts& left = input_of(occurrence, 0);
  const Facts& right = input_of(occurrence, 1);
  const VariableSet shared = set_of(join_keys(term));
  const VariableSet& right_columns = term.inputs()[1].columns();
  facts.items.count = left.count() * right.count();
  if (!term.is("Cross")) facts.items.count.least = 0;
  facts.may_fail |= term.is("ThetaJoin");
  facts.columns = left.columns.with(right_columns, right.columns);
  const Keys left_keys =
      keys_within(keys_of(left), (term.inputs()[0].columns() - right_columns) | shared);
  const Keys right_keys = keys_of(right);
  // A row of one side fixes the shared columns, and the rest of a key then picks its partner.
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
  facts.columns = Columns().with(term[0], numbers()).with(term[1], cells(Count::one(), kinds));
  set_keys(facts, {VariableSet({term[0]})});
}

/// The items of the column `item`, over rows of which there are `count`.
ItemFacts column_items(const Occurrence& occurrence, Count count) {
  const ItemFacts cell = input_of(occurrence).columns.find(occurrence.term().operand("item")).value;
  return ItemFacts::of(count * cell.count, cell.kinds);
}

void infer_content(const Occurrence& occurrence, Facts& facts) {
  const bool single = has_key(input_of(occurrence), set_of(occurrence.term().operands("keys")));
  const ItemFacts items = column_items(occurrence, single ? Count::optional() : Count());
  facts.columns = Columns().with(occurrence.term()[0], {items, {}});
}

}  // namespace

void add_inference(Inference& inference) {
  core::add_inference(inference);
  guided::add_inference(inference);
  const auto add = [&](std::initializer_list<std::string_view> operators, Inference::Infer infer) {
    for (const std::string_view op : operators) inference.add(op, infer);
  };
  add({"Serialize"}, [](const Occurrence& occurrence, Facts& facts) {
    facts.items = column_items(occurrence, input_of(occurrence).count());
  });
  add({"Unit"}, [](const Occurrence&, Facts& facts) { facts.items.count = Count::one(); });
  add({"Table"}, infer_table);
  add({"Attach", "Compute", "Convert", "DocLookup", "DocAccess", "Aggregate", "Twig"}, infer_cell);
  add({"Rename"}, infer_rename);
  add({"StepJoin", "GuideStepJoin"}, infer_step);
  add({"Expand", "Outside"}, infer_expand);
  add({"Select"}, infer_select);
  add({"Project", "Distinct"}, infer_project);
  add({"RowNumber"}, infer_row_number);
  add({"Rank"}, infer_rank);
  add({"Classify"}, infer_classify);
  add({"Union"}, infer_union);
  add({"SemiJoin", "Difference"}, infer_filter);
  add({"Cross", "Join", "ThetaJoin"}, infer_join);
  add({"Content"}, infer_content);
}

}  // namespace xqopt::rel
