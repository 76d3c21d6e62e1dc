// The operators with several input tables.
#include "algebra/rel/execution.h"
#include "algebra/rel/rel.sig.h"

namespace xqopt::rel {
namespace {

/// A table of no rows.
Table empty_table(const VariableSet& columns) {
  Table table;
  for (const Term& name : columns) table.add(name, {});
  return table;
}

}  // namespace

std::optional<std::pair<Table, Table>> read_both(Execution& execution, size_t left, size_t right) {
  Table first;
  try {
    first = execution.read(left);
  } catch (const LimitError&) {
    throw;
  } catch (const Error&) {
    try {
      if (execution.read(right).rows() == 0) return std::nullopt;
    } catch (const LimitError&) {
      throw;
    } catch (const Error&) {  // NOLINT(bugprone-empty-catch): the left error is raised instead.
    }
    throw;
  }
  if (first.rows() == 0) return std::nullopt;
  Table second = execution.read(right);
  if (second.rows() == 0) return std::nullopt;
  return std::pair(std::move(first), std::move(second));
}

JoinPartners::JoinPartners(const Term& join, const Table& left, const Table& right, eval::Run& run)
    : run_(run), candidates_(right, join_keys(join)), groups_(candidates_.match(left)) {
  if (!join.is(op::ThetaJoin)) return;
  comparison_ = Comparison::parse(join[op::ThetaJoin.comparison].text()).value();
  probes_ = left[join[op::ThetaJoin.one]].data();
  values_ = right[join[op::ThetaJoin.other]].data();
  if (!run.eager && ValueIndex::supports(*comparison_)) indexes_.resize(candidates_.size());
}

ValueIndex* JoinPartners::index_for(uint32_t row) {
  constexpr size_t kWorthAnIndex = 8;
  const std::span<const uint32_t> candidates = candidates_.rows(groups_[row]);
  if (indexes_.empty() || candidates.size() < kWorthAnIndex) return nullptr;
  std::unique_ptr<ValueIndex>& index = indexes_[groups_[row]];
  if (!index) {
    index = std::make_unique<ValueIndex>(comparison_.value());
    for (const uint32_t other : candidates) index->add(items_of(values_[other]));
  }
  return index.get();
}

void JoinPartners::append(uint32_t row, Rows& out) {
  const std::span<const uint32_t> candidates = candidates_.rows(groups_[row]);
  if (!comparison_) {
    out.insert(out.end(), candidates.begin(), candidates.end());
    return;
  }
  const Items probe = items_of(probes_[row]);
  ValueIndex* index = index_for(row);
  if (const auto found = index != nullptr ? index->find(probe) : std::nullopt) {
    for (const uint32_t position : *found) out.push_back(candidates[position]);
    return;
  }
  run_.tick(candidates.size());
  for (const uint32_t other : candidates) {
    if (compare(*comparison_, probe, items_of(values_[other])).value_or(false)) {
      out.push_back(other);
    }
  }
}

uint64_t JoinPartners::count(uint32_t row) {
  if (ValueIndex* index = index_for(row)) {
    if (const auto weight = index->weigh(items_of(probes_[row]))) return *weight;
  }
  Rows partners;
  append(row, partners);
  return partners.size();
}

Producer compile_join(DagCompiler& compiler, const Term& term) {
  return [term, needed = compiler.needed(term), first = compiler.table(term.inputs()[0]),
          second = compiler.table(term.inputs()[1])](Execution& execution) {
    const auto inputs = read_both(execution, first, second);
    if (!inputs) return empty_table(needed);
    const auto& [left, right] = *inputs;
    if (term.is(op::Cross)) check_rows(left.rows() * right.rows());
    JoinPartners partners(term, left, right, execution.frame.run);
    Rows left_rows;
    Rows right_rows;
    for (uint32_t row = 0; row < left.rows(); ++row) {
      partners.append(row, right_rows);
      execution.grow(right_rows.size() - left_rows.size() + 1, right_rows.size());
      left_rows.resize(right_rows.size(), row);
    }
    Table table = gathered(left, left_rows, needed - term.inputs()[1].columns());
    table.gather(right, right_rows, needed);
    return table;
  };
}

Producer compile_filter_join(DagCompiler& compiler, const Term& term) {
  return [term, needed = compiler.needed(term), first = compiler.table(term.inputs()[0]),
          second = compiler.table(term.inputs()[1])](Execution& execution) {
    const bool keeps_matched = term.is(op::SemiJoin);
    std::optional<std::pair<Table, Table>> inputs;
    if (keeps_matched) {
      inputs = read_both(execution, first, second);
    } else if (Table left = execution.read(first); left.rows() > 0) {
      inputs.emplace(std::move(left), execution.read(second));
    }
    if (!inputs) return empty_table(needed);
    const auto& [left, right] = *inputs;
    execution.grow(left.rows(), left.rows());
    const Rows groups = Partition(right, term.statics()).match(left);
    Rows kept;
    for (uint32_t row = 0; row < left.rows(); ++row) {
      if ((groups[row] != Partition::kNone) == keeps_matched) kept.push_back(row);
    }
    return gathered(left, kept, needed);
  };
}

Producer compile_union(DagCompiler& compiler, const Term& term) {
  std::vector<size_t> inputs;
  for (const Term& input : term.inputs()) inputs.push_back(compiler.table(input));
  return [inputs, needed = compiler.needed(term)](Execution& execution) {
    std::vector<Table> parts;
    size_t rows = 0;
    for (const size_t input : inputs) {
      rows += parts.emplace_back(execution.read(input)).rows();
      execution.grow(parts.back().rows(), rows);
    }
    Table table(rows);
    for (const Term& name : needed) {
      Cells cells;
      cells.reserve(rows);
      for (const Table& part : parts) {
        cells.insert(cells.end(), part[name].begin(), part[name].end());
      }
      table.add(name, std::move(cells));
    }
    return table;
  };
}

}  // namespace xqopt::rel
