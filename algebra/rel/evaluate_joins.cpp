// The operators with several input tables.
#include "algebra/rel/execution.h"
#include "runtime/physical/value_index.h"

namespace xqopt::rel {
namespace {

/// A table of no rows.
Table empty_table(const VariableSet& columns) {
  Table table;
  for (const Term& name : columns) table.add(name, {});
  return table;
}

/// Both inputs of a join, or nothing if one is empty, in which case an error of the other is
/// dropped.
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

/// Finds, among some right rows, those whose value compares as a ThetaJoin asks.
class ThetaMatcher {
 public:
  ThetaMatcher(const Term& term, const Table& left, const Table& right, size_t groups)
      : comparison_(Comparison::parse(term[0].text()).value()),
        probes_(left[term.operand("one")]),
        values_(right[term.operand("other")]),
        indexes_(groups) {}

  void append_partners(uint32_t row, uint32_t group, std::span<const uint32_t> candidates,
                       eval::Run& run, Rows& out) {
    constexpr size_t kWorthAnIndex = 8;
    const Items probe = items_of(probes_[row]);
    if (candidates.size() >= kWorthAnIndex && !run.eager && ValueIndex::supports(comparison_)) {
      if (const auto found = index_of(group, candidates).find(probe)) {
        for (const uint32_t position : *found) out.push_back(candidates[position]);
        return;
      }
    }
    run.tick(candidates.size());
    for (const uint32_t other : candidates) {
      if (compare(comparison_, probe, items_of(values_[other])).value_or(false))
        out.push_back(other);
    }
  }

 private:
  ValueIndex& index_of(uint32_t group, std::span<const uint32_t> rows) {
    std::unique_ptr<ValueIndex>& index = indexes_[group];
    if (!index) {
      index = std::make_unique<ValueIndex>(comparison_);
      for (const uint32_t row : rows) index->add(items_of(values_[row]));
    }
    return *index;
  }

  Comparison comparison_;
  const Cells& probes_;
  const Cells& values_;
  std::vector<std::unique_ptr<ValueIndex>> indexes_;
};

}  // namespace

Producer compile_join(DagCompiler& compiler, const Term& term) {
  return [term, needed = compiler.needed(term), first = compiler.table(term.inputs()[0]),
          second = compiler.table(term.inputs()[1])](Execution& execution) {
    const auto inputs = read_both(execution, first, second);
    if (!inputs) return empty_table(needed);
    const auto& [left, right] = *inputs;
    if (term.is("Cross")) check_rows(left.rows() * right.rows());
    Partition partition(right, join_keys(term));
    const Rows groups = partition.match(left);
    std::optional<ThetaMatcher> theta;
    if (term.is("ThetaJoin")) theta.emplace(term, left, right, partition.size());
    Rows left_rows;
    Rows right_rows;
    for (uint32_t row = 0; row < left.rows(); ++row) {
      const std::span<const uint32_t> partners = partition.rows(groups[row]);
      if (theta) {
        theta->append_partners(row, groups[row], partners, execution.frame.run, right_rows);
      } else {
        right_rows.insert(right_rows.end(), partners.begin(), partners.end());
      }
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
    const bool keeps_matched = term.is("SemiJoin");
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
      for (const Table& part : parts)
        cells.insert(cells.end(), part[name].begin(), part[name].end());
      table.add(name, std::move(cells));
    }
    return table;
  };
}

}  // namespace xqopt::rel
