// A count of the pairs of a ThetaJoin, which never makes their table.
#include <algorithm>
#include <utility>

#include "algebra/rel/execution.h"
#include "algebra/rel/rel.sig.h"

namespace xqopt::rel {
namespace {

/// What one input of the join gives to the pairs.
class PairSide {
 public:
  /// `keep` is what a Distinct over the join keeps of this side. `item` is the column that is
  /// counted, or no term if the other side has it.
  PairSide(const Table& table, const std::optional<Names>& keep, const Term& item)
      : bundles_(keep ? Partition(table, *keep).match(table) : all_rows(table)),
        sizes_(table.rows()),
        items_(item ? table[item].data() : nullptr) {
    for (const uint32_t bundle : bundles_) ++sizes_[bundle];
  }

  /// Rows that the Distinct above the join would merge form one bundle. Bundles are numbered from
  /// 0, and there are no more of them than rows.
  uint32_t bundle(uint32_t row) const { return bundles_[row]; }
  bool has_item(uint32_t row) const { return items_ == nullptr || !items_of(items_[row]).empty(); }
  bool counts_once(uint32_t row) const { return sizes_[bundles_[row]] == 1 && has_item(row); }

 private:
  Rows bundles_;
  Rows sizes_;
  const Item* items_;
};

/// An Aggregate that counts a Content of a ThetaJoin, or of a Distinct over one.
class PairCount {
 public:
  /// The ThetaJoin, if `aggregate` has that form, the left side decides which row of the loop a
  /// pair counts for, and nothing else reads the pairs. Otherwise no term.
  static Term join_below(const Readers& readers, const Term& aggregate) {
    if (aggregate.inputs().size() != 2) return {};
    const Term& value = aggregate.operand(param::value);
    const Term& content = aggregate.inputs()[1];
    if (!content.is(op::Content) || !is_call(value, "count") ||
        value[op::Call.arguments][0] != content[op::Content.name]) {
      return {};
    }
    const Term& pairs = content[op::Content.input];
    const Term& join = pairs.is(op::Distinct) ? pairs.operand(param::input) : pairs;
    if (!join.is(op::ThetaJoin) || readers.is_shared(pairs) || readers.is_shared(join)) return {};
    const VariableSet keys = set_of(join_keys(join));
    const bool counts_by_left = !set_of(content.operands(param::keys))
                                     .intersects(join[op::ThetaJoin.right].columns() - keys);
    return counts_by_left && pairs.columns().includes(keys) ? join : Term();
  }

  PairCount(DagCompiler& compiler, const Term& aggregate, const Term& join)
      : name_(aggregate.operand(param::name)),
        content_(aggregate.inputs()[1]),
        join_(join),
        loop_(compiler.table(aggregate.operand(param::loop))),
        left_(compiler.table(join.operand(param::left))),
        right_(compiler.table(join.operand(param::right))) {
    const VariableSet& right_columns = join.operand(param::right).columns();
    (right_columns.contains(content_.operand(param::item)) ? right_item_ : left_item_) =
        content_.operand(param::item);
    if (const Term& pairs = content_.operand(param::input); pairs.is(op::Distinct)) {
      left_keep_ = ((pairs.columns() - right_columns) | set_of(join_keys(join))).by_name();
      right_keep_ = (pairs.columns() & right_columns).by_name();
    }
  }

  Table operator()(Execution& execution) const {
    Table loop = execution.read(loop_);
    execution.grow(loop.rows(), loop.rows());
    Cells counts(loop.rows(), Item::integer(0));
    if (const auto inputs = loop.rows() > 0 ? read_both(execution, left_, right_) : std::nullopt) {
      const auto& [left, right] = *inputs;
      const std::vector<int64_t> by_row = count_by_row(left, right, execution.frame.run);
      Partition partition(left, content_.operands(param::keys));
      std::vector<int64_t> totals(partition.size());
      for (uint32_t group = 0; group < partition.size(); ++group) {
        for (const uint32_t row : partition.rows(group)) totals[group] += by_row[row];
      }
      const Rows groups = partition.match(loop);
      for (size_t row = 0; row < loop.rows(); ++row) {
        if (groups[row] != Partition::kNone) counts[row] = Item::integer(totals[groups[row]]);
      }
    }
    loop.add(name_, std::move(counts));
    return loop;
  }

 private:
  /// For each left row, the pairs that it adds to those of the earlier rows of its bundle.
  std::vector<int64_t> count_by_row(const Table& left, const Table& right, eval::Run& run) const {
    const PairSide lefts(left, left_keep_, left_item_);
    const PairSide rights(right, right_keep_, right_item_);
    const bool rights_count_once =
        std::ranges::all_of(all_rows(right), [&](uint32_t row) { return rights.counts_once(row); });
    Rows rows = all_rows(left);
    std::ranges::stable_sort(rows, {}, [&](uint32_t row) { return lefts.bundle(row); });

    JoinPartners partners(join_, left, right, run);
    std::vector<int64_t> counts(left.rows());
    Rows last_met(right.rows(), Partition::kNone);  // For each right bundle, a left one.
    Rows found;
    try {
      for (const uint32_t row : rows) {
        run.tick();
        if (rights_count_once && lefts.counts_once(row)) {
          counts[row] = static_cast<int64_t>(partners.count(row));
          continue;
        }
        found.clear();
        partners.append(row, found);
        run.tick(found.size());
        const uint32_t own = lefts.bundle(row);
        for (const uint32_t other : found) {
          const bool is_new = std::exchange(last_met[rights.bundle(other)], own) != own;
          if (is_new && lefts.has_item(row) && rights.has_item(other)) ++counts[row];
        }
      }
    } catch (Error& error) {
      run.locate(error, join_);
      throw;
    }
    return counts;
  }

  Term name_;
  Term content_;
  Term join_;
  size_t loop_;
  size_t left_;
  size_t right_;
  Term left_item_;
  Term right_item_;
  std::optional<Names> left_keep_;
  std::optional<Names> right_keep_;
};

}  // namespace

Producer compile_aggregate(DagCompiler& compiler, const Term& term) {
  if (const Term join = PairCount::join_below(compiler, term)) {
    return PairCount(compiler, term, join);
  }
  return compile_extension(compiler, term);
}

}  // namespace xqopt::rel
