#include "algebra/eval/positions.h"

#include <algorithm>

#include "algebra/core/scalar.sig.h"
#include "algebra/eval/position_bounds.h"
#include "runtime/function/definition.h"

namespace xqopt::eval {
namespace {

class FixedPicker final : public Picker {
 public:
  explicit FixedPicker(Offsets offsets) : offsets_(offsets) {}
  Offsets offsets(Frame&) const override { return offsets_; }

 private:
  Offsets offsets_;
};

/// For `op:item-at` and `subsequence`, whose later arguments give the positions.
class ArgumentPicker final : public Picker {
 public:
  ArgumentPicker(const Builtin& function, std::span<const Expr* const> later_arguments)
      : function_(function),
        arguments_(later_arguments.begin(), later_arguments.end()),
        picks_one_(function.name == "op:item-at") {}

  Offsets offsets(Frame& frame) const override {
    Sequence scratch[2];
    Items values[3];
    for (size_t i = 0; i < arguments_.size(); ++i) {
      values[i + 1] = converted_argument(function_, i + 1, *arguments_[i], frame, scratch[i]);
    }
    if (picks_one_) {
      const int64_t position = values[1].empty() ? 0 : builtin::clamped_integer(values[1][0]);
      if (position < 1) return {0, 0};
      return {static_cast<size_t>(position - 1), static_cast<size_t>(position)};
    }
    constexpr size_t kPastEveryEnd = size_t{1} << 62;
    const auto [first, last] =
        builtin::select_window({values, arguments_.size() + 1}, kPastEveryEnd);
    return {first, last == kPastEveryEnd ? SIZE_MAX : last};
  }

 private:
  const Builtin& function_;
  std::vector<const Expr*> arguments_;
  bool picks_one_;
};

class PredicatePicker final : public Picker {
 public:
  PredicatePicker(Compiler& compiler, const Term& slice)
      : bounds_(compile_position_bounds(compiler, slice[op::Slice.predicate],
                                        slice[op::Slice.position])),
        slot_(compiler.new_slot()),
        predicate_(
            *compiler.items(slice[op::Slice.predicate], {{slice[op::Slice.position], slot_}})) {}

  Offsets offsets(Frame& frame) const override { return bounds_(frame); }
  bool accepts(Frame& frame, size_t offset) const override {
    const Item position = Item::integer(static_cast<int64_t>(offset) + 1);
    frame.run.tick();
    frame.bind_item(slot_, position);
    return predicate_.truth(frame);
  }

 private:
  PositionBounds bounds_;
  Slot slot_;
  const Expr& predicate_;
};

class Part final : public SharingExpr {
 public:
  Part(const Picker* picker, const Expr* items, Slot slot)
      : picker_(*picker),
        items_(*items),
        range_(dynamic_cast<const IntegerRange*>(items)),
        slot_(slot) {
    traits.is_held = items->traits.is_held;
  }

 private:
  /// Binds `slot` to the wanted items in turn, and stops the operand after the last of them.
  bool stream(Offsets wanted, Frame& frame, Slot slot, Sink sink) const {
    if (const auto integers = range_ != nullptr ? range_->integers(frame) : std::nullopt) {
      for (size_t at = wanted.first; at < std::min(wanted.last, integers->length); ++at) {
        frame.run.tick();
        const Item item = Item::integer(integers->first + static_cast<int64_t>(at));
        frame.bind_item(slot, item);
        if ((wanted.exact || picker_.accepts(frame, at)) && !sink()) return false;
      }
      return true;
    }
    size_t offset = 0;
    bool wants_more = true;
    items_.each(frame, slot, [&] {
      const size_t at = offset++;
      if (at >= wanted.first && at < wanted.last && (wanted.exact || picker_.accepts(frame, at))) {
        wants_more = sink();
      }
      return wants_more && (offset < wanted.last || frame.run.eager);
    });
    return wants_more;
  }
  void collect(Offsets wanted, Frame& frame, Sequence& out) const {
    stream(wanted, frame, slot_, [&] {
      out.push_back(frame[slot_][0]);
      return true;
    });
  }

  Binding do_binding(Frame& frame, Storage& storage) const override {
    const Offsets wanted = picker_.offsets(frame);
    if (!traits.is_held) {
      collect(wanted, frame, storage.scratch);
      return {storage.scratch, ++frame.run.last_serial};
    }
    Binding value = items_.binding(frame, storage);
    value.items = wanted.of(value.items);
    value.serial = ++frame.run.last_serial;
    if (wanted.exact) return value;
    Sequence kept;
    for (size_t i = 0; i < value.items.size(); ++i) {
      if (picker_.accepts(frame, wanted.first + i)) kept.push_back(value.items[i]);
    }
    storage.scratch = std::move(kept);
    return {storage.scratch, value.serial};
  }
  void do_append(Frame& frame, Sequence& out) const override {
    if (traits.is_held) return SharingExpr::do_append(frame, out);
    collect(picker_.offsets(frame), frame, out);
  }
  Items do_view(Frame& frame, Sequence& scratch) const override {
    if (traits.is_held) return SharingExpr::do_view(frame, scratch);
    collect(picker_.offsets(frame), frame, scratch);
    return scratch;
  }
  bool do_each(Frame& frame, Slot slot, Sink sink) const override {
    if (traits.is_held) return SharingExpr::do_each(frame, slot, sink);
    return stream(picker_.offsets(frame), frame, slot, sink);
  }
  bool do_exists(Frame& frame) const override {
    return !do_each(frame, slot_, [] { return false; });
  }
  size_t do_count(Frame& frame) const override {
    if (range_ == nullptr) return SharingExpr::do_count(frame);
    const Offsets wanted = picker_.offsets(frame);
    const auto integers = range_->integers(frame);
    if (!integers || !wanted.exact) return SharingExpr::do_count(frame);
    const size_t end = std::min(wanted.last, integers->length);
    return end - std::min(wanted.first, end);
  }

  const Picker& picker_;
  const Expr& items_;
  const IntegerRange* range_;  ///< The items, if they are one.
  Slot slot_;
};

class Reversal final : public Expr {
 public:
  explicit Reversal(const Expr* items) : items_(*items) {}

 private:
  void do_append(Frame& frame, Sequence& out) const override {
    const size_t start = out.size();
    items_.append(frame, out);
    std::reverse(out.begin() + start, out.end());
  }
  size_t do_count(Frame& frame) const override { return items_.count(frame); }
  bool do_exists(Frame& frame) const override { return items_.exists(frame); }
  bool do_each(Frame& frame, Slot slot, Sink sink) const override {
    return items_.each_backward(frame, slot, sink);
  }
  bool do_each_backward(Frame& frame, Slot slot, Sink sink) const override {
    return items_.each(frame, slot, sink);
  }

  const Expr& items_;
};

}  // namespace

Items Offsets::of(Items items) const {
  const size_t end = std::min(last, items.size());
  return first < end ? items.subspan(first, end - first) : Items();
}

const Picker* compile_picker(Compiler& compiler, const Term& term) {
  if (term.is(op::Slice)) return compiler.make<PredicatePicker>(compiler, term);
  return compiler.make<ArgumentPicker>(*find_builtin("subsequence", term.inputs().size()),
                                       compiler.items(term.inputs().subspan(1)));
}

const Expr* make_part(Compiler& compiler, const Picker* picker, const Expr* items) {
  return compiler.make<Part>(picker, items, compiler.new_slot());
}

const Expr* make_reverse(Compiler& compiler, const Expr* items) {
  return compiler.make<Reversal>(items);
}

const Expr* make_positional_call(Compiler& compiler, const Builtin& function,
                                 const std::vector<const Expr*>& arguments) {
  const auto fixed = [&](Offsets offsets, const Expr* items) {
    return make_part(compiler, compiler.make<FixedPicker>(offsets), items);
  };
  if (function.name == "head") return fixed({0, 1}, arguments[0]);
  if (function.name == "tail") return fixed({1}, arguments[0]);
  if (function.name == "reverse") return make_reverse(compiler, arguments[0]);
  if (function.name == "op:last-item") return fixed({0, 1}, make_reverse(compiler, arguments[0]));
  if (function.name != "op:item-at" && function.name != "subsequence") return nullptr;
  const Picker* picker = compiler.make<ArgumentPicker>(function, std::span(arguments).subspan(1));
  return make_part(compiler, picker, arguments[0]);
}

void add_position_evaluators(Evaluators& evaluators) {
  evaluators.add_items(op::Slice, [](Compiler& compiler, const Term& term) {
    const Expr* items = compiler.items(term[op::Slice.items]);
    return make_part(compiler, compile_picker(compiler, term), items);
  });
}

}  // namespace xqopt::eval
