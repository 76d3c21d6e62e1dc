// The operators that add a number to each row of a partition.
#include <algorithm>

#include "algebra/rel/execution.h"
#include "algebra/rel/rel.sig.h"
#include "runtime/physical/group_table.h"
#include "runtime/value/compare.h"

namespace xqopt::rel {
namespace {

/// `fill(table, execution)` gives the function that sets the new cells of one partition's rows.
template <typename Fill>
Producer for_each_partition(DagCompiler& compiler, const Term& term, Fill fill) {
  return [term, fill, input = compiler.table(term.inputs()[0])](Execution& execution) {
    Table table = execution.read(input);
    execution.grow(table.rows(), table.rows());
    Partition partition(table, term.operands(param::partition));
    Cells cells(table.rows());
    auto fill_partition = fill(table, execution);
    for (uint32_t group = 0; group < partition.size(); ++group) {
      fill_partition(partition.rows(group), cells);
    }
    table.add(term.operand(param::name), std::move(cells));
    return table;
  };
}

/// Numbers sorted rows, so that those for which `compare` gives zero share a number.
template <typename Compare>
void number_densely(std::span<const uint32_t> rows, const Compare& compare, Cells& cells) {
  int64_t number = 0;
  for (size_t i = 0; i < rows.size(); ++i) {
    if (i == 0 || compare(rows[i - 1], rows[i]) != 0) ++number;
    cells[rows[i]] = Item::integer(number);
  }
}

struct RankKey {
  RowExpression value;
  bool descending;
  bool empty_greatest;
};

class Ranking {
 public:
  Ranking(const std::vector<RankKey>& keys, const Table& table, eval::Frame& frame) : keys_(keys) {
    Sequence scratch;
    for (const RankKey& key : keys) {
      const std::vector<const Item*> columns = key.value.columns(table);
      Cells& values = values_.emplace_back();
      for (uint32_t row = 0; row < table.rows(); ++row) {
        const Items value = key.value.at(columns, row, frame).view(frame, scratch);
        values.push_back(atomize_optional(value, "a sort key").value_or(empty_cell()));
      }
    }
  }

  void operator()(std::span<uint32_t> rows, Cells& cells) {
    // Only the keys of one partition need to be comparable.
    Cells unified(rows.size());
    for (Cells& values : values_) {
      for (size_t i = 0; i < rows.size(); ++i) unified[i] = values[rows[i]];
      unify_sort_keys(unified);
      for (size_t i = 0; i < rows.size(); ++i) values[rows[i]] = unified[i];
    }
    const auto compare = [&](uint32_t left, uint32_t right) {
      for (size_t k = 0; k < keys_.size(); ++k) {
        const int sign =
            compare_sort_keys(values_[k][left], values_[k][right], keys_[k].empty_greatest);
        if (sign != 0) return keys_[k].descending ? -sign : sign;
      }
      return 0;
    };
    std::sort(rows.begin(), rows.end(), [&](uint32_t a, uint32_t b) { return compare(a, b) < 0; });
    number_densely(rows, compare, cells);
  }

 private:
  const std::vector<RankKey>& keys_;
  std::vector<Cells> values_;
};

}  // namespace

Producer compile_row_number(DagCompiler& compiler, const Term& term) {
  return for_each_partition(compiler, term, [term](const Table& table, Execution&) {
    return [order = RowOrder(table, term.dependents())](std::span<uint32_t> rows, Cells& cells) {
      order.sort(rows);
      number_densely(rows, [&](uint32_t a, uint32_t b) { return order.compare(a, b); }, cells);
    };
  });
}

Producer compile_rank(DagCompiler& compiler, const Term& term) {
  std::vector<RankKey> keys;
  for (const Term& key : term.dependents()) {
    if (!key.is(op::Key)) eval::refuse_operator(key);
    keys.push_back({RowExpression(compiler.scalars, key[op::Key.value], term.operand(param::input)),
                    key[op::Key.direction].text() == "descending",
                    key[op::Key.empty].text() == "greatest"});
  }
  return for_each_partition(compiler, term, [keys](const Table& table, Execution& execution) {
    return Ranking(keys, table, execution.frame);
  });
}

Producer compile_classify(DagCompiler& compiler, const Term& term) {
  return for_each_partition(compiler, term, [term](const Table& table, Execution&) {
    return [order = RowOrder(table, term.operands(param::position)),
            positions = table[term.operand(param::position)].data(),
            values = table.columns(term.dependents())](std::span<uint32_t> rows, Cells& cells) {
      order.sort(rows);
      GroupTable groups(values.size());
      Cells least;
      std::vector<Items> key(values.size());
      for (const uint32_t row : rows) {
        for (size_t i = 0; i < values.size(); ++i) key[i] = items_of(values[i][row]);
        const size_t group = groups.find_or_add(key.data());
        if (group == least.size()) least.push_back(positions[row]);
        cells[row] = least[group];
      }
    };
  });
}

}  // namespace xqopt::rel
