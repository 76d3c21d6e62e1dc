// Sequences, variables, branches and logic.
#include <algorithm>

#include "algebra/core/scalar.sig.h"
#include "algebra/eval/scalar.h"
#include "runtime/function/context.h"

namespace xqopt::eval {
namespace {

class Concatenation : public Expr {
 public:
  explicit Concatenation(std::vector<const Expr*> parts) : parts_(std::move(parts)) {}

 protected:
  void do_append(Frame& frame, Sequence& out) const override {
    for (const Expr* part : parts_) part->append(frame, out);
  }
  size_t do_count(Frame& frame) const override {
    size_t total = 0;
    for (const Expr* part : parts_) total = add_counts(total, part->count(frame));
    return total;
  }
  bool do_exists(Frame& frame) const override {
    return std::ranges::any_of(parts_, [&](const Expr* part) { return part->exists(frame); });
  }
  void do_build(Frame& frame, TreeBuilder& builder) const override {
    for (const Expr* part : parts_) part->build(frame, builder);
  }

  bool do_each(Frame& frame, Slot slot, Sink sink) const override {
    return std::ranges::all_of(parts_,
                               [&](const Expr* part) { return part->each(frame, slot, sink); });
  }

  std::vector<const Expr*> parts_;
};

/// `($acc, $x)` or `($x, $acc)` in a function, which may hand it to itself. The other parts are
/// written beside the longest. That is copied only when it has no room, and then gets as much
/// again.
class Accumulation final : public Concatenation {
 public:
  using Concatenation::Concatenation;

 private:
  static constexpr size_t kWorthSharing = 16;

  Binding do_binding(Frame& frame, Storage& storage) const override {
    LocalArray<Storage, 3> kept(parts_.size());
    LocalArray<Binding, 3> values(parts_.size());
    size_t longest = 0;
    for (size_t i = 0; i < parts_.size(); ++i) {
      values[i] = parts_[i]->binding(frame, kept[i]);
      if (values[i].items.size() > values[longest].items.size()) longest = i;
    }
    Sequence& others = storage.scratch;
    size_t before = 0;
    const bool shares = values[longest].items.size() >= kWorthSharing;
    for (size_t i = 0; i < parts_.size(); ++i) {
      if (i == longest) before = others.size();
      if (i != longest || !shares) others.append(values[i].items);
    }
    frame.run.tick(others.size());
    if (!shares) return {others, ++frame.run.last_serial};
    return extend(values[longest], Items(others).first(before), others.from(before), storage,
                  frame.run);
  }

  static Binding extend(Binding base, Items before, Items after, Storage& storage, Run& run) {
    const size_t size = before.size() + base.items.size() + after.size();
    if (base.shared != nullptr && base.shared->has_room(base.items, before.size(), after.size())) {
      storage.shared = base.shared->shared_from_this();
    } else {
      run.tick(base.items.size());
      const size_t spare = size < kLongestSequence / 4 ? size : 0;
      storage.shared =
          std::make_shared<SharedItems>(base.items, before.size() + spare, after.size() + spare);
      base.items = storage.shared->all();
    }
    storage.shared->prepend(before);
    storage.shared->append(after);
    const size_t unchecked_first = base.checked.unchecked_first + before.size();
    const size_t unchecked_last = base.checked.unchecked_last + after.size();
    CheckedType checked;
    if (std::max(unchecked_first, unchecked_last) <= UINT16_MAX) {
      checked = {base.checked.type, static_cast<uint16_t>(unchecked_first),
                 static_cast<uint16_t>(unchecked_last)};
    }
    return {{base.items.data() - before.size(), size},
            ++run.last_serial,
            storage.shared.get(),
            checked};
  }
};

const Expr* compile_sequence(Compiler& compiler, const Term& term) {
  std::vector<const Expr*> parts = compiler.items(term.inputs());
  if (compiler.enclosing_function() != nullptr &&
      std::ranges::any_of(parts, [](const Expr* part) { return part->traits.is_held; })) {
    return compiler.make<Accumulation>(std::move(parts));
  }
  return compiler.make<Concatenation>(std::move(parts));
}

class LetBinding final : public DelegatingExpr<LetBinding> {
 public:
  LetBinding(Slot slot, const Expr* value, const Expr* body)
      : value_(*value), slot_(slot), body_(*body) {}

  template <typename Ask>
  auto delegate(Frame& frame, const Ask& ask) const {
    Storage storage;
    frame.slots[slot_] = value_.binding(frame, storage);
    return ask(body_, frame);
  }

 private:
  const Expr& value_;
  Slot slot_;
  const Expr& body_;
};

const Expr* compile_let(Compiler& compiler, const Term& term) {
  const Expr* value = compiler.items(term[op::Let.value]);
  const Slot slot = compiler.new_slot();
  return make_let(compiler, slot, value,
                  compiler.items(term[op::Let.body], {{term[op::Let.name], slot}}));
}

class Conditional final : public DelegatingExpr<Conditional> {
 public:
  Conditional(Compiler& compiler, const Term& term)
      : condition_(*compiler.items(term.operand(param::condition))),
        then_(*compiler.items(term.operand(param::then))),
        else_(*compiler.items(term.operand(param::else_))) {}

  template <typename Ask>
  auto delegate(Frame& frame, const Ask& ask) const {
    return ask(branch(frame), frame);
  }

 private:
  const Expr& branch(Frame& frame) const { return condition_.truth(frame) ? then_ : else_; }
  Items do_view(Frame& frame, Sequence& scratch) const override {
    return branch(frame).view(frame, scratch);
  }
  Binding do_binding(Frame& frame, Storage& storage) const override {
    return branch(frame).binding(frame, storage);
  }
  bool do_each(Frame& frame, Slot slot, Sink sink) const override {
    return branch(frame).each(frame, slot, sink);
  }

  const Expr& condition_;
  const Expr& then_;
  const Expr& else_;
};

/// And or Or: one operand with the value `kDecisive` gives the whole that value.
template <bool kDecisive>
const Expr* compile_connective(Compiler& compiler, const Term& term) {
  return compiler.make_boolean([operands = compiler.items(term.dependents())](Frame& frame) {
    bool result = !kDecisive;
    for (const Expr* operand : operands) {
      if (operand->truth(frame) != kDecisive) continue;
      result = kDecisive;
      if (!frame.run.eager) break;
    }
    return result;
  });
}

const Expr* compile_context(Compiler& compiler, const Term&) {
  Expr* context = compiler.make_items([](Frame& frame, Sequence& out) {
    const std::optional<Item>& item = frame.run.context.context_item;
    if (!item) raise("XPDY0002", "there is no context item; give a document with -c");
    out.push_back(*item);
  });
  context->traits.is_focus = true;
  return context;
}

}  // namespace

const Expr* make_let(Compiler& compiler, Slot slot, const Expr* value, const Expr* body) {
  return compiler.make<LetBinding>(slot, value, body);
}

void add_control_evaluators(Evaluators& evaluators) {
  evaluators.add_items(op::Sequence, compile_sequence);
  evaluators.add_items(op::Let, compile_let);
  evaluators.add_items(op::If, construct<Conditional>);
  evaluators.add_items(op::And, compile_connective<false>);
  evaluators.add_items(op::Or, compile_connective<true>);
  evaluators.add_items(op::Context, compile_context);
}

}  // namespace xqopt::eval
