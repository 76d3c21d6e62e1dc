#include "algebra/rel/guided_tables.h"

#include <algorithm>
#include <unordered_set>

#include "algebra/facts/table_facts.h"
#include "algebra/guide/analysis.h"
#include "algebra/guide/flow.h"
#include "algebra/rel/rel.sig.h"
#include "algebra/rel/shapes.h"

namespace xqopt::rel {
namespace {

using guided::after_step;
using guided::binds;
using guided::kSelectivity;
using guided::Tracer;

Occurrence input_occurrence(const Occurrence& occurrence, size_t input = 0) {
  return {occurrence, occurrence.first_input() + input};
}

/// One row for each row of the first input.
bool keeps_rows(const Term& term) {
  return term.is_any(op::Attach, op::Rename, op::Compute, op::Convert, op::DocLookup, op::DocAccess,
                     op::Project, op::RowNumber, op::Rank, op::Classify, op::Aggregate, op::Twig);
}

bool filters_rows(const Term& term) {
  return term.is_any(op::Select, op::SemiJoin, op::Difference);
}
bool is_step_join(const Term& term) { return term.is_any(op::StepJoin, op::GuideStepJoin); }

bool binds_any(const Term& term, const VariableSet& names) {
  return std::ranges::any_of(names, [&](const Term& name) { return binds(term, name); });
}

/// The input from whose rows those of `table` have their keys, if there is one.
Term source_of_keys(const Term& table, const VariableSet& keys) {
  if (binds_any(table, keys)) return {};
  if (keeps_rows(table) || filters_rows(table) || is_step_join(table) || table.is(op::Distinct)) {
    return table.inputs()[0];
  }
  if (!table.is_any(op::Cross, op::Join, op::ThetaJoin)) return {};
  const VariableSet& right = table.inputs()[1].columns();
  if (right.includes(keys)) return table.inputs()[1];
  return right.intersects(keys) ? Term() : table.inputs()[0];
}

/// The rows of a table that agree in `keys` with one row of a loop.
struct RowGroup {
  VariableSet keys;
  std::unordered_set<Term> sources;  ///< The tables in which each row of the loop has its keys.
};

/// Follows the sequence that a table holds for one row of a loop down to the steps that make it.
class TableTracer {
 public:
  explicit TableTracer(Tracer& tracer) : tracer_(tracer) {}

  Reach content(const Occurrence& occurrence);
  /// Of the cells of column `item` in a group, or with no `item` of its rows.
  Reach cells(const Occurrence& table, const Term& item, const RowGroup& group);

 private:
  std::optional<Reach> cells_by_operator(const Occurrence& table, const Term& item,
                                         const RowGroup& group);
  Reach cells_of_distinct(const Occurrence& table, const Term& item, const RowGroup& group);

  Tracer& tracer_;
};

Reach TableTracer::content(const Occurrence& occurrence) {
  const Term& term = occurrence.term();
  RowGroup group{set_of(term.operands(param::keys)), {}};
  if (occurrence.parent() != nullptr) {
    for (Term loop = occurrence.parent()->term().operand(param::loop); loop;
         loop = source_of_keys(loop, group.keys)) {
      group.sources.insert(loop);
    }
  }
  return cells(input_occurrence(occurrence), term.operand(param::item), group);
}

Reach TableTracer::cells(const Occurrence& table, const Term& item, const RowGroup& group) {
  const Term& term = table.term();
  if (tracer_.is_spent() || !term.columns().includes(group.keys)) return {};
  const auto in_one_row = [&] { return item ? tracer_.column(table, item) : Reach::between(1, 1); };
  const bool is_single = has_key(table.facts(), group.keys);
  if (term.is(op::Unit) || (is_single && group.sources.contains(term))) return in_one_row();
  if (!binds_any(term, group.keys)) {
    if (const std::optional<Reach> found = cells_by_operator(table, item, group)) return *found;
  }
  return in_one_row().for_each(Reach::between(0, is_single ? 1 : Reach::kUnbounded));
}

std::optional<Reach> TableTracer::cells_by_operator(const Occurrence& table, const Term& item,
                                                    const RowGroup& group) {
  const Term& term = table.term();
  if (term.inputs().empty()) return std::nullopt;
  const Occurrence input = input_occurrence(table);
  if (is_step_join(term)) {
    const Term& context = term.operand(param::context);
    if (item && item != term.operand(param::name)) {
      return cells(input, item, group).for_each(after_step(term, tracer_.column(input, context)));
    }
    const Reach nodes = after_step(term, cells(input, context, group));
    return item ? nodes : nodes.number_only();
  }
  if (item && keeps_rows(term) && binds(term, item)) {
    if (term.is(op::Rename)) return cells(input, term[op::Rename.old], group);
    if (term.is(op::DocAccess)) return cells(input, term[op::DocAccess.node], group).number_only();
    return tracer_.column(table, item).for_each(cells(input, {}, group));
  }
  if (keeps_rows(term)) return cells(input, item, group);
  if (term.is(op::Select) && tracer_.of(Occurrence(table, op::Select.condition)).most == 0) {
    return cells(input, item, group).for_each(Reach::between(0, 0));
  }
  if (filters_rows(term)) return cells(input, item, group).some(kSelectivity);
  if (term.is(op::Distinct)) return cells_of_distinct(table, item, group);
  if (term.is(op::Cross) && !term[op::Cross.right].columns().intersects(group.keys)) {
    const Occurrence right = input_occurrence(table, 1);
    return item && right.term().columns().contains(item)
               ? cells(right, item, {}).for_each(cells(input, {}, group))
               : cells(input, item, group).for_each(cells(right, {}, {}));
  }
  return std::nullopt;
}

Reach TableTracer::cells_of_distinct(const Occurrence& table, const Term& item,
                                     const RowGroup& group) {
  const Occurrence input = input_occurrence(table);
  const VariableSet compared = table.term().columns() - group.keys;
  if (compared.size() == 1) {
    const Term& only = *compared.begin();
    if (item ? item == only : tracer_.column(input, only).least == 1) {
      const Reach nodes = cells(input, only, group).without_duplicates();
      return item ? nodes : nodes.number_only();
    }
  }
  Reach kept = cells(input, item, group);
  if (!kept.distinct) kept.least = std::min<uint64_t>(kept.least, 1);
  return kept;
}

std::optional<Reach> rows_of_table(Tracer& tracer, const Occurrence& table) {
  if (sort_name(table.term()) != "table") return std::nullopt;
  return TableTracer(tracer).cells(table, {}, {});
}

std::optional<Reach> added_cell(Tracer& tracer, const Occurrence& occurrence) {
  const Term& term = occurrence.term();
  const auto operand = [&](ParameterName name) { return tracer.of(Occurrence(occurrence, name)); };
  if (term.is(op::Content)) return TableTracer(tracer).content(occurrence);
  if (term.is_any(op::Attach, op::Compute, op::Aggregate)) return operand(param::value);
  if (term.is(op::Rename)) return tracer.column(input_occurrence(occurrence), term[op::Rename.old]);
  if (term.is(op::DocLookup)) return operand(param::source);
  if (term.is(op::DocAccess)) return operand(param::node).number_only();
  if (is_step_join(term)) return after_step(term, operand(param::context)).one_item();
  return std::nullopt;
}

}  // namespace

void add_table_model(Inference& inference) {
  inference.table_model = guided::TableModel{rows_of_table, added_cell};
}

}  // namespace xqopt::rel
