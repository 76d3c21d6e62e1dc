// The operators on items that keep something from one evaluation to the next.
#include <algorithm>

#include "algebra/core/scalar.sig.h"
#include "algebra/eval/index_scan.h"
#include "algebra/eval/speculation.h"
#include "algebra/eval/tuples.h"
#include "algebra/eval/window.h"
#include "runtime/physical/value_index.h"
#include "runtime/value/arithmetic.h"

namespace xqopt::eval {
namespace {

size_t count_in(const WindowRanges& ranges) {
  size_t count = 0;
  for (const auto& [first, last] : ranges) count += last - first;
  return count;
}

class MemoExpr final : public SharingExpr {
 public:
  MemoExpr(Compiler& compiler, const Term& term)
      : value_(*compiler.items(term[op::Memo.value])),
        recall_(*compiler.make<Recall>(compiler, term, anchors_of(term))) {
    traits.is_held = true;
  }

 private:
  struct Value : Remembered {
    std::shared_ptr<SharedItems> items;
    uint64_t serial = 0;
  };

  Binding do_binding(Frame& frame, Storage& storage) const override {
    const auto value = recall_.get<Value>(frame, [&] {
      Sequence items;
      value_.append(frame, items);
      auto made = std::make_shared<Value>();
      made->weight = items.size();
      made->items = std::make_shared<SharedItems>(std::move(items));
      made->serial = ++frame.run.last_serial;
      return made;
    });
    storage.shared = value->items;
    return {value->items->all(), value->serial, value->items.get()};
  }

  const Expr& value_;
  const Recall& recall_;
};

class LookupExpr final : public Expr {
 public:
  LookupExpr(Compiler& compiler, const Term& term)
      : window_(*compiler.make<Window>(compiler, term[op::Lookup.items])),
        slot_(compiler.new_slot()),
        plan_(*compiler.make<SearchPlan>()) {
    const Term& predicate = term[op::Lookup.predicate];
    const Columns columns{{term[op::Lookup.name], slot_}};
    const Compiler::Scope scope(compiler, columns);
    plan_.compile(
        compiler, predicate,
        lookup_scope(predicate, VariableSet::of(columns[0].name), window_.fixed_variables()));
  }

 private:
  struct Table final : WindowBase, RowSet {
    Table(const SearchPlan& plan, Slot item_slot) : slot(item_slot), search(plan, *this) {}

    uint32_t size() const override { return static_cast<uint32_t>(items.size()); }
    void bind(uint32_t row, Frame& frame) const override {
      frame.run.tick();
      frame.bind_item(slot, items[row]);
    }

    Slot slot;
    Search search;
  };

  /// Turns ranges of rows into ranges of places in `rows`.
  static void narrow(WindowRanges& ranges, Found::Rows rows) {
    for (auto& [first, last] : ranges) {
      first = std::ranges::lower_bound(rows, first) - rows.begin();
      last = std::ranges::lower_bound(rows, last) - rows.begin();
    }
  }

  /// Binds the name to each item that meets the predicate.
  bool search(Table& table, WindowRanges& ranges, const std::optional<Found>& found, bool backward,
              Frame& frame, Sink sink) const {
    if (found) narrow(ranges, found->rows);
    if (backward) std::ranges::reverse(ranges);
    for (const auto& [first, last] : ranges) {
      for (uint32_t i = 0; i < last - first; ++i) {
        const uint32_t at = backward ? last - 1 - i : first + i;
        if (table.search.accepts(found ? found->rows[at] : at, found, frame) && !sink()) {
          return false;
        }
      }
    }
    return true;
  }
  bool scan(bool backward, Frame& frame, Sink sink) const {
    const auto test = [&] {
      const auto holds = [&](const Expr* conjunct) { return conjunct->truth(frame); };
      return !std::ranges::all_of(plan_.conjuncts, holds) || sink();
    };
    const Expr& items = window_.direct();
    return backward ? items.each_backward(frame, slot_, test) : items.each(frame, slot_, test);
  }
  bool visit(bool backward, Frame& frame, Sink sink) const {
    WindowRanges ranges;
    const auto table = window_.open<Table>(frame, ranges, plan_, slot_);
    if (table == nullptr) return scan(backward, frame, sink);
    if (count_in(ranges) == 0) return true;
    return search(*table, ranges, table->search.candidates(frame),
                  backward != window_.is_reversed(), frame, sink);
  }
  bool yield(bool backward, Frame& frame, Slot slot, Sink sink) const {
    return visit(backward, frame, [&] {
      frame.slots[slot] = frame.slots[slot_];
      return sink();
    });
  }

  void do_append(Frame& frame, Sequence& out) const override {
    visit(false, frame, [&] {
      out.push_back(frame[slot_][0]);
      return true;
    });
  }
  bool do_each(Frame& frame, Slot slot, Sink sink) const override {
    return yield(false, frame, slot, sink);
  }
  bool do_each_backward(Frame& frame, Slot slot, Sink sink) const override {
    return yield(true, frame, slot, sink);
  }
  bool do_truth(Frame& frame) const override {
    Sequence first;
    visit(false, frame, [&] {
      first.push_back(frame[slot_][0]);
      return frame.run.eager || (first.size() == 1 && !first[0].is_node());
    });
    return effective_boolean_value(first);
  }
  bool do_exists(Frame& frame) const override {
    const auto stop = [] { return false; };
    WindowRanges ranges;
    const auto table = window_.open<Table>(frame, ranges, plan_, slot_);
    if (table == nullptr) return !scan(false, frame, stop);
    if (count_in(ranges) == 0) return false;
    if (count_in(ranges) == table->size()) return table->search.any(frame);
    return !search(*table, ranges, table->search.candidates(frame), false, frame, stop);
  }
  size_t do_count(Frame& frame) const override {
    size_t count = 0;
    const auto add = [&] { return ++count > 0; };
    WindowRanges ranges;
    const auto table = window_.open<Table>(frame, ranges, plan_, slot_);
    if (table == nullptr) {
      scan(false, frame, add);
      return count;
    }
    if (count_in(ranges) == 0) return 0;
    if (count_in(ranges) == table->size()) {
      if (const std::optional<uint64_t> known = table->search.weigh(frame)) return *known;
    }
    const std::optional<Found> found = table->search.candidates(frame);
    if (found && found->exact) {
      narrow(ranges, found->rows);
      return count_in(ranges);
    }
    search(*table, ranges, found, false, frame, add);
    return count;
  }

  const Window& window_;
  Slot slot_;
  SearchPlan& plan_;
};

/// Keeps the total of each prefix of the base. They are added up from the left, as the function
/// does it, so even floating-point sums are the same.
class RunningExpr final : public Expr {
 public:
  RunningExpr(Compiler& compiler, const Term& term)
      : window_(*compiler.make<Window>(compiler, term[op::Running.items])),
        name_(term[op::Running.function].text()),
        function_(*find_builtin(name_, 1)),
        step_(name_ == "avg" ? *find_builtin("sum", 1) : function_) {}

 private:
  struct Totals : WindowBase {
    Sequence of_prefixes;
    bool is_stuck = false;  ///< The next total is an error, or does not follow from the last.
  };

  Item apply(const Builtin& function, Sequence items, Frame& frame) const {
    Sequence result;
    function.call({&items, 1}, frame.run.context, result);
    return result[0];
  }
  bool extend(Totals& totals, Frame& frame) const {
    Sequence& known = totals.of_prefixes;
    const Item next = apply(step_, {totals.items[known.size()]}, frame);
    // `min` and `max` promote all values at once, which may round otherwise than one by one.
    if (!known.empty() && step_.name != "sum" && next.type() != known.back().type()) return false;
    frame.run.tick();
    known.push_back(known.empty() ? next : apply(step_, {known.back(), next}, frame));
    return true;
  }
  std::optional<Item> total_of_prefix(Totals& totals, size_t length, Frame& frame) const {
    while (totals.of_prefixes.size() < length && !totals.is_stuck) {
      totals.is_stuck = true;
      succeeds([&] { totals.is_stuck = !extend(totals, frame); });
    }
    if (totals.of_prefixes.size() < length) return std::nullopt;
    const Item total = totals.of_prefixes[length - 1];
    if (name_ != "avg") return total;
    return calculate(Arithmetic::Divide, total, Item::integer(static_cast<int64_t>(length)));
  }

  void do_append(Frame& frame, Sequence& out) const override {
    WindowRanges ranges;
    const auto totals = window_.open<Totals>(frame, ranges);
    if (name_ == "count") {
      const size_t count = totals != nullptr ? count_in(ranges) : window_.direct().count(frame);
      return out.push_back(Item::integer(static_cast<int64_t>(count)));
    }
    if (totals != nullptr && !window_.is_reversed() && ranges.size() == 1 && ranges[0].first == 0 &&
        ranges[0].second > 0) {
      if (const auto total = total_of_prefix(*totals, ranges[0].second, frame)) {
        return out.push_back(*total);
      }
    }
    Sequence items;
    window_.direct().append(frame, items);
    function_.call({&items, 1}, frame.run.context, out);
  }

  const Window& window_;
  std::string name_;
  const Builtin& function_;
  const Builtin& step_;
};

class IndexOfExpr final : public Expr {
 public:
  IndexOfExpr(Compiler& compiler, const Term& term)
      : function_(*find_builtin("index-of", 2)),
        items_(*compiler.items(term[op::IndexOf.items])),
        wanted_(*compiler.items(term[op::IndexOf.value])),
        recall_(*compiler.make<Recall>(compiler, term[op::IndexOf.items],
                                       anchors_of(term[op::IndexOf.items]))),
        profile_(compiler.own_profile()) {}

 private:
  struct Table : Remembered {
    Sequence values;
    ValueIndex index{{Comparison::Kind::Value, Relation::Equal}};
  };

  void do_append(Frame& frame, Sequence& out) const override {
    const auto table = recall_.get<Table>(frame, [&] {
      auto made = std::make_shared<Table>();
      Sequence scratch;
      made->values.assign(converted_argument(function_, 0, items_, frame, scratch));
      for (const Item& value : made->values) made->index.add({&value, 1});
      made->weight = made->values.size();
      return made;
    });
    Sequence scratch;
    const Items arguments[] = {table->values,
                               converted_argument(function_, 1, wanted_, frame, scratch)};
    const auto rows = recall_.keeps() ? table->index.find(arguments[1]) : std::nullopt;
    if (profile_ != nullptr) profile_->note_method(rows ? "hash" : "loop");
    frame.run.tick(rows ? rows->size() : table->values.size());
    if (!rows) return function_.body(Arguments(arguments, 2), frame.run.context, out);
    for (const uint32_t row : *rows) out.push_back(Item::integer(int64_t{row} + 1));
  }

  const Builtin& function_;
  const Expr& items_;
  const Expr& wanted_;
  const Recall& recall_;
  OperatorProfile* profile_;
};

const Expr* compile_each(Compiler& compiler, const Term& term) {
  const Stream loop = unnest_map(compiler, singleton(compiler), term[op::Each.name],
                                 compiler.items(term[op::Each.items]));
  return make_return(compiler, loop, term[op::Each.result]);
}

}  // namespace

void add_index_evaluators(Evaluators& evaluators) {
  evaluators.add_items(op::Memo, construct<MemoExpr>);
  evaluators.add_items(op::Lookup, construct<LookupExpr>);
  evaluators.add_items(op::Running, construct<RunningExpr>);
  evaluators.add_items(op::IndexOf, construct<IndexOfExpr>);
  evaluators.add_items(op::Each, compile_each);
}

}  // namespace xqopt::eval
