// Calls of built-in functions.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "algebra/core/scalar.sig.h"
#include "algebra/eval/positions.h"
#include "algebra/eval/scalar.h"
#include "runtime/function/library.h"
#include "runtime/value/arithmetic.h"
#include "runtime/value/compare.h"

namespace xqopt::eval {
namespace {

class BuiltinCall : public Expr {
 public:
  BuiltinCall(const Builtin& function, std::vector<const Expr*> arguments)
      : function_(function), arguments_(std::move(arguments)) {}

 protected:
  Items argument(size_t index, Frame& frame, Sequence& scratch) const {
    return converted_argument(function_, index, *arguments_[index], frame, scratch);
  }
  void invoke(Arguments values, Frame& frame, Sequence& out) const {
    const size_t start = out.size();
    function_.body(values, frame.run.context, out);
    // A string counts by its length. Otherwise a recursion that doubles one would fill the memory
    // long before it has spent its budget of steps.
    const size_t made = out.size() - start;
    const bool is_text = made == 1 && is_textual(out.back().type());
    frame.run.tick(is_text ? out.back().text().size() / 16 : made);
  }

  void do_append(Frame& frame, Sequence& out) const override {
    const size_t arity = arguments_.size();
    LocalArray<Sequence, 3> scratch(arity);
    LocalArray<Items, 3> values(arity);
    for (size_t i = 0; i < arity; ++i) values[i] = argument(i, frame, scratch[i]);
    invoke({values.data(), arity}, frame, out);
  }

 private:
  const Builtin& function_;
  std::vector<const Expr*> arguments_;
};

/// `a to b`, which is built only if its items are needed all at once.
class RangeCall final : public BuiltinCall, public IntegerRange {
 public:
  using BuiltinCall::BuiltinCall;

  std::optional<Integers> integers(Frame& frame) const override {
    const Range range = located(frame, [&] { return evaluate(frame); });
    if (range.large) return std::nullopt;
    return Integers{range.first, range.length};
  }

 private:
  /// The bounds are evaluated once, and either give a plain range or are kept as `large`.
  struct Range {
    int64_t first = 0;
    uint64_t length = 0;
    std::optional<std::array<Item, 2>> large;
  };

  Range evaluate(Frame& frame) const {
    Sequence scratch[2];
    const Items bounds[] = {argument(0, frame, scratch[0]), argument(1, frame, scratch[1])};
    Range range;
    if (bounds[0].empty() || bounds[1].empty()) return range;
    const Item first = bounds[0][0];
    const Item last = bounds[1][0];
    int64_t distance = 0;
    if (first.is_small_integer() && last.is_small_integer() &&
        !__builtin_sub_overflow(last.as_integer(), first.as_integer(), &distance) &&
        distance < INT64_MAX) {
      range.first = first.as_integer();
      range.length = distance < 0 ? 0 : distance + 1;
    } else {
      range.large = {first, last};
    }
    return range;
  }

  void append_large(const Range& range, Frame& frame, Sequence& out) const {
    if (!range.large) return;
    const Items bounds[] = {Items(*range.large).first(1), Items(*range.large).last(1)};
    invoke(bounds, frame, out);
  }

  void do_append(Frame& frame, Sequence& out) const override {
    const Range range = evaluate(frame);
    frame.run.tick(range.length);
    out.reserve(out.size() + range.length);
    for (uint64_t i = 0; i < range.length; ++i) out.push_back(item_at(range, i));
    append_large(range, frame, out);
  }
  size_t do_count(Frame& frame) const override {
    const Range range = evaluate(frame);
    Sequence large;
    append_large(range, frame, large);
    return range.length + large.size();
  }
  bool do_each(Frame& frame, Slot slot, Sink sink) const override {
    const Range range = evaluate(frame);
    const auto yield = [&](Item item) {
      frame.run.tick();
      frame.bind_item(slot, item);
      return sink();
    };
    for (uint64_t i = 0; i < range.length; ++i) {
      if (!yield(item_at(range, i))) return false;
    }
    if (!range.large) return true;
    const auto [first, last] = *range.large;
    for (Item item = first.retyped(Type::Integer);
         compare_general(Relation::LessOrEqual, item, last);
         item = calculate(Arithmetic::Add, item, Item::integer(1))) {
      if (!yield(item)) return false;
    }
    return true;
  }
  static Item item_at(const Range& range, uint64_t index) {
    return Item::integer(range.first + static_cast<int64_t>(index));
  }
};

/// The functions such as count() and exists(), which need not have the items of their argument
/// built. Null for any other.
const Expr* make_inquiry(Compiler& compiler, std::string_view name, const Expr* argument) {
  if (name == "count") {
    return compiler.make_items([argument](Frame& frame, Sequence& out) {
      out.push_back(Item::integer(static_cast<int64_t>(argument->count(frame))));
    });
  }
  if (name == "exists" || name == "empty") {
    return compiler.make_boolean([argument, wanted = name == "exists"](Frame& frame) {
      return argument->exists(frame) == wanted;
    });
  }
  if (name == "boolean" || name == "not") {
    return compiler.make_boolean([argument, wanted = name == "boolean"](Frame& frame) {
      return argument->truth(frame) == wanted;
    });
  }
  return nullptr;
}

[[noreturn]] void refuse_call(const std::string& name, size_t arity) {
  std::vector<std::string> names;
  for (const Builtin& builtin : all_builtins()) names.emplace_back(builtin.name);
  if (std::ranges::find(names, name) != names.end()) {
    raise("XPST0017", fmt::format("function {} does not take {} argument{}", name, arity,
                                  arity == 1 ? "" : "s"));
  }
  raise("XPST0017", fmt::format("unknown function {}{}", name, suggestion(name, names)));
}

const Expr* compile_call(Compiler& compiler, const Term& term) {
  const std::string& name = term.operand(param::function).text();
  const Builtin* function = find_builtin(name, term.inputs().size());
  if (function == nullptr) refuse_call(name, term.inputs().size());
  std::vector<const Expr*> arguments = compiler.items(term.inputs());
  if (arguments.size() == 1) {
    if (const Expr* inquiry = make_inquiry(compiler, name, arguments[0])) return inquiry;
  }
  if (name == "op:item-at" && term.inputs()[1] == Term::integer(1)) {
    function = find_builtin("head", 1);
  }
  if (name == "remove" && term.inputs()[1] == Term::integer(1)) function = find_builtin("tail", 1);
  if (const Expr* part = make_positional_call(compiler, *function, arguments)) return part;
  if (name == "op:to") return compiler.make<RangeCall>(*function, std::move(arguments));
  return compiler.make<BuiltinCall>(*function, std::move(arguments));
}

}  // namespace

Items converted_argument(const Builtin& function, size_t index, const Expr& argument, Frame& frame,
                         Sequence& scratch) {
  const Items items = argument.view(frame, scratch);
  const SequenceType& type = function.parameter(index);
  if (type.accepts_all()) return items;
  frame.run.tick(items.size());
  if (type.matches(items)) return items;
  if (items.data() != scratch.data()) scratch.assign(items);
  function.coerce_argument(index, scratch);
  return scratch;
}

void add_call_evaluators(Evaluators& evaluators) { evaluators.add_items(op::Call, compile_call); }

}  // namespace xqopt::eval
