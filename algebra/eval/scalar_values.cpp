// Comparisons, arithmetic, casts and type checks.
#include <fmt/core.h>

#include <algorithm>

#include "algebra/core/scalar.sig.h"
#include "algebra/eval/scalar.h"
#include "algebra/eval/tail_calls.h"
#include "runtime/value/arithmetic.h"
#include "runtime/value/cast.h"
#include "runtime/value/sequence_type.h"

namespace xqopt::eval {
namespace {

/// Tries every pair, so that any pair that cannot be compared raises its error.
bool compare_all_pairs(Relation relation, Items left, Items right, Run& run) {
  bool found = false;
  for (const Item& one : left) {
    run.tick(right.size());
    for (const Item& other : right) {
      found |= compare_general(relation, atomize(one), atomize(other));
    }
  }
  return found;
}

class ComparisonExpr final : public Expr {
 public:
  ComparisonExpr(Comparison comparison, const Expr* left, const Expr* right)
      : comparison_(comparison), left_(*left), right_(*right) {}

 private:
  std::optional<bool> outcome(Frame& frame) const {
    Sequence left_scratch;
    Sequence right_scratch;
    const Items left = left_.view(frame, left_scratch);
    const Items right = right_.view(frame, right_scratch);
    if (comparison_.kind != Comparison::Kind::General) return compare(comparison_, left, right);
    if (frame.run.eager) return compare_all_pairs(comparison_.relation, left, right, frame.run);
    if (left.size() + right.size() > 2) frame.run.tick(left.size() + right.size());
    return compare_general(comparison_.relation, left, right);
  }
  bool do_truth(Frame& frame) const override { return outcome(frame).value_or(false); }
  void do_append(Frame& frame, Sequence& out) const override {
    if (const std::optional<bool> result = outcome(frame)) out.push_back(Item::boolean(*result));
  }

  Comparison comparison_;
  const Expr& left_;
  const Expr& right_;
};

const Expr* compile_comparison(Compiler& compiler, const Term& term) {
  const Expr* left = compiler.items(term.operand(param::left));
  const Expr* right = compiler.items(term.operand(param::right));
  const Comparison comparison = Comparison::parse(term.operand(param::comparison).text()).value();
  if (comparison.kind != Comparison::Kind::General || !term.operand(param::right).is(op::Call) ||
      term.operand(param::right)[op::Call.function].text() != "op:to") {
    return make_comparison(compiler, comparison, left, right);
  }
  // `$n = 1 to 1000000000` stops at the first match, and never builds the range.
  return compiler.make_items([=, slot = compiler.new_slot()](Frame& frame, Sequence& out) {
    Sequence scratch;
    const Items values = left->view(frame, scratch);
    bool found = false;
    right->each(frame, slot, [&] {
      found |= compare_all_pairs(comparison.relation, values, frame[slot], frame.run);
      return frame.run.eager || (!found && !values.empty());
    });
    out.push_back(Item::boolean(found));
  });
}

const Expr* compile_arithmetic(Compiler& compiler, const Term& term) {
  const Arithmetic operation = parse_arithmetic(term.operand(param::operation).text()).value();
  const Expr* left = compiler.items(term.operand(param::left));
  const Expr* right = compiler.items(term.operand(param::right));
  return compiler.make_items([=](Frame& frame, Sequence& out) {
    Sequence left_scratch;
    Sequence right_scratch;
    const Items one = left->view(frame, left_scratch);
    const std::optional<Item> result = calculate(operation, one, right->view(frame, right_scratch));
    if (!result) return;
    if (result->is_big()) frame.run.tick(result->text().size());
    out.push_back(*result);
  });
}

struct CastTarget {
  explicit CastTarget(const Term& word) {
    const SequenceType parsed = SequenceType::parse(word.text());
    if (parsed.kind != SequenceType::Kind::Atomic || parsed.allows_many) {
      raise("XPST0051", fmt::format("cannot cast to {}: it is no atomic type", word.text()));
    }
    if (is_abstract(parsed.atomic)) {
      raise("XPST0080", fmt::format("cannot cast to the abstract type {}", word.text()));
    }
    type = parsed.atomic;
    optional = parsed.allows_empty;
  }

  Type type;
  bool optional;
};

const Expr* compile_cast(Compiler& compiler, const Term& term) {
  const CastTarget target(term.operand(param::type));
  return compiler.make_items(
      [target, input = compiler.items(term.operand(param::input))](Frame& frame, Sequence& out) {
        Sequence scratch;
        cast(input->view(frame, scratch), target.type, target.optional, out);
      });
}

const Expr* compile_castable(Compiler& compiler, const Term& term) {
  const CastTarget target(term.operand(param::type));
  return compiler.make_boolean(
      [target, input = compiler.items(term.operand(param::input))](Frame& frame) {
        Sequence scratch;
        return castable(input->view(frame, scratch), target.type, target.optional);
      });
}

const Expr* compile_instance_of(Compiler& compiler, const Term& term) {
  return compiler.make_boolean([type = SequenceType::parse(term.operand(param::type).text()),
                                input = compiler.items(term.operand(param::input))](Frame& frame) {
    Sequence scratch;
    return type.matches(input->view(frame, scratch));
  });
}

/// Treat, Assert and Coerce: they differ only on a value that does not match.
class TypeCheck final : public SharingExpr {
 public:
  TypeCheck(Compiler& compiler, const Term& term)
      : type_(SequenceType::parse(term.operand(param::type).text())),
        number_(compiler.number_of(term.operand(param::type))),
        input_(*compiler.items(term.operand(param::input))),
        converts_(term.is(op::Coerce)),
        treats_(term.is(op::Treat)) {
    traits.is_held = input_.traits.is_held;
  }

 private:
  static constexpr size_t kWorthRemembering = 16;

  /// The last long value that was checked in full, and what became of it if it was converted.
  struct LastChecked {
    uint64_t serial = 0;
    std::shared_ptr<SharedItems> converted;
    uint64_t converted_serial = 0;
  };

  Binding do_binding(Frame& frame, Storage& storage) const override {
    if (!traits.is_held) {
      do_append(frame, storage.scratch);
      return {storage.scratch, ++frame.run.last_serial, nullptr, {number_}};
    }
    Binding value = input_.binding(frame, storage);
    if (value.items.size() < kWorthRemembering) {
      if (type_.matches(value.items)) return value;
      storage.scratch = converted(value.items);
      return {storage.scratch, ++frame.run.last_serial};
    }
    if (!is_known_to_match(value)) {
      LastChecked& last = frame.run.state_of<LastChecked>(this);
      if (last.serial != value.serial) {
        frame.run.tick(value.items.size());
        last = {value.serial,
                type_.matches(value.items) ? nullptr
                                           : std::make_shared<SharedItems>(converted(value.items)),
                ++frame.run.last_serial};
      }
      if (last.converted != nullptr) {
        storage.shared = last.converted;
        value = {last.converted->all(), last.converted_serial, last.converted.get()};
      }
    }
    value.checked = {number_};
    return value;
  }
  bool is_known_to_match(const Binding& value) const {
    const auto matches = [&](Item item) { return type_.matches_item(item); };
    const size_t size = value.items.size();
    return value.checked.type == number_ && type_.allows_count(size) &&
           std::ranges::all_of(
               value.items.first(std::min<size_t>(value.checked.unchecked_first, size)), matches) &&
           std::ranges::all_of(
               value.items.last(std::min<size_t>(value.checked.unchecked_last, size)), matches);
  }
  Sequence converted(Items items) const {
    Sequence copy(items);
    convert_or_refuse(copy, 0);
    return copy;
  }
  void do_append(Frame& frame, Sequence& out) const override {
    const size_t start = out.size();
    input_.append(frame, out);
    // The function that is yet to be called checks its result for this very type.
    if (out.size() == start && has_deferred_call(frame)) return;
    if (!type_.matches(out.from(start))) convert_or_refuse(out, start);
  }
  void convert_or_refuse(Sequence& items, size_t start) const {
    if (converts_) return type_.coerce(items, "the value", start);
    if (treats_) return type_.require(items.from(start), "XPDY0050", "the operand of 'treat as'");
    type_.require(items.from(start), "XPTY0004", "the value");
  }

  SequenceType type_;
  uint32_t number_;
  const Expr& input_;
  bool converts_;
  bool treats_;
};

}  // namespace

const Expr* make_comparison(Compiler& compiler, Comparison comparison, const Expr* left,
                            const Expr* right) {
  return compiler.make<ComparisonExpr>(comparison, left, right);
}

void add_value_evaluators(Evaluators& evaluators) {
  evaluators.add_items(op::Compare, compile_comparison);
  evaluators.add_items(op::Arithmetic, compile_arithmetic);
  evaluators.add_items(op::Cast, compile_cast);
  evaluators.add_items(op::Castable, compile_castable);
  evaluators.add_items(op::InstanceOf, compile_instance_of);
  for (const TypedOperator& name : Operators{op::Treat, op::Assert, op::Coerce}) {
    evaluators.add_items(name, construct<TypeCheck>);
  }
}

}  // namespace xqopt::eval
