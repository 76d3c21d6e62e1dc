// The sequences that the tables of `rel` hold for each row of a loop.
#include <algorithm>

#include "algebra/facts/table_facts.h"
#include "algebra/guide/analysis.h"
#include "algebra/guide/flow.h"

namespace xqopt::guided {
namespace {

VariableSet variable_set(Term::Span variables) {
  return VariableSet(std::vector<Term>(variables.begin(), variables.end()));
}

Occurrence input_place(const Occurrence& occurrence, size_t input = 0) {
  return {occurrence,
          occurrence.term().children().size() - occurrence.term().inputs().size() + input};
}

/// One row for each row of the first input.
bool keeps_rows(const Term& term) {
  return is_one_of(term, {"Attach", "Rename", "Compute", "Convert", "DocLookup", "DocAccess",
                          "Project", "RowNumber", "Rank", "Classify", "Aggregate", "Twig"});
}

bool filters_rows(const Term& term) {
  return is_one_of(term, {"Select", "SemiJoin", "Difference"});
}
bool is_step(const Term& term) { return is_one_of(term, {"StepJoin", "GuideStepJoin"}); }

bool binds_any(const Term& term, const VariableSet& names) {
  return std::ranges::any_of(names, [&](const Term& name) { return binds(term, name); });
}

/// The input from whose rows those of `table` have their keys, if there is one.
Term source_of_keys(const Term& table, const VariableSet& keys) {
  if (binds_any(table, keys)) return {};
  if (keeps_rows(table) || filters_rows(table) || is_step(table) || table.is("Distinct")) {
    return table.inputs()[0];
  }
  if (!is_one_of(table, {"Cross", "Join", "ThetaJoin"})) return {};
  const VariableSet& right = table.inputs()[1].columns();
  if (right.includes(keys)) return table.inputs()[1];
  return right.intersects(keys) ? Term() : table.inputs()[0];
}

}  // namespace

// RSF calls its sort `table` too, but its signature says what flows through each operator.
bool is_flat_table(const Term& term) { return sort_name(term) == "table" && !has_flow(term); }

std::optional<Reach> Tracer::new_cell(const Occurrence& occurrence) {
  const Term& term = occurrence.term();
  if (is_one_of(term, {"Content"})) return content(occurrence);
  if (!is_flat_table(term)) return std::nullopt;
  const auto operand = [&](std::string_view name) {
    return items(operand_occurrence(occurrence, name));
  };
  if (is_one_of(term, {"Attach", "Compute", "Aggregate"})) return operand("value");
  if (term.is("Rename")) return column(input_place(occurrence), term.operand("old"));
  if (term.is("DocLookup")) return operand("source");
  if (term.is("DocAccess")) return operand("node").number_only();
  if (is_step(term)) return after_step(term, operand("context")).one_item();
  return std::nullopt;
}

Reach Tracer::content(const Occurrence& occurrence) {
  const Term& term = occurrence.term();
  Group group{variable_set(term.operands("keys")), {}};
  if (occurrence.parent() != nullptr) {
    for (Term loop = occurrence.parent()->term().inputs()[0]; loop;
         loop = source_of_keys(loop, group.keys)) {
      group.sources.insert(loop);
    }
  }
  return cells(input_place(occurrence), term.operand("item"), group);
}

Reach Tracer::cells(const Occurrence& table, const Term& item, const Group& group) {
  const Term& term = table.term();
  if (is_spent() || !term.columns().includes(group.keys)) return {};
  const auto in_one_row = [&] { return item ? column(table, item) : Reach::between(1, 1); };
  const bool is_single = has_key(table.facts(), group.keys);
  if (term.is("Unit") || (is_single && group.sources.contains(term))) return in_one_row();
  if (!binds_any(term, group.keys)) {
    if (const std::optional<Reach> found = cells_by_operator(table, item, group)) return *found;
  }
  return in_one_row().for_each(Reach::between(0, is_single ? 1 : Reach::kUnbounded));
}

std::optional<Reach> Tracer::cells_by_operator(const Occurrence& table, const Term& item,
                                               const Group& group) {
  const Term& term = table.term();
  if (term.inputs().empty()) return std::nullopt;
  const Occurrence input = input_place(table);
  if (is_step(term)) {
    const Term& context = term.operand("context");
    if (item && item != term[0]) {
      return cells(input, item, group).for_each(after_step(term, column(input, context)));
    }
    const Reach nodes = after_step(term, cells(input, context, group));
    return item ? nodes : nodes.number_only();
  }
  if (item && keeps_rows(term) && binds(term, item)) {
    if (term.is("Rename")) return cells(input, term.operand("old"), group);
    if (term.is("DocAccess")) return cells(input, term.operand("node"), group).number_only();
    return column(table, item).for_each(cells(input, {}, group));
  }
  if (keeps_rows(term)) return cells(input, item, group);
  if (term.is("Select") && of(Occurrence(table, 0)).most == 0) {
    return cells(input, item, group).for_each(Reach::between(0, 0));
  }
  if (filters_rows(term)) return cells(input, item, group).some(kSelectivity);
  if (term.is("Distinct")) return cells_of_distinct(table, item, group);
  if (term.is("Cross") && !term.inputs()[1].columns().intersects(group.keys)) {
    const Occurrence right = input_place(table, 1);
    return item && right.term().columns().contains(item)
               ? cells(right, item, {}).for_each(cells(input, {}, group))
               : cells(input, item, group).for_each(cells(right, {}, {}));
  }
  return std::nullopt;
}

Reach Tracer::cells_of_distinct(const Occurrence& table, const Term& item, const Group& group) {
  const Occurrence input = input_place(table);
  const VariableSet compared = table.term().columns() - group.keys;
  if (compared.size() == 1) {
    const Term& only = *compared.begin();
    if (item ? item == only : column(input, only).least == 1) {
      const Reach nodes = cells(input, only, group).without_duplicates();
      return item ? nodes : nodes.number_only();
    }
  }
  Reach kept = cells(input, item, group);
  if (!kept.distinct) kept.least = std::min<uint64_t>(kept.least, 1);
  return kept;
}

}  // namespace xqopt::guided
