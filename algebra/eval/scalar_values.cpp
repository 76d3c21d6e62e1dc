// Comparisons, arithmetic, casts and type checks.
#include <fmt/core.h>

#include "algebra/core/scalar.sig.h"
#include "algebra/eval/scalar.h"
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
class TypeCheck final : public ViewedExpr {
 public:
  TypeCheck(Compiler& compiler, const Term& term)
      : type_(SequenceType::parse(term.operand(param::type).text())),
        input_(*compiler.items(term.operand(param::input))),
        converts_(term.is(op::Coerce)),
        treats_(term.is(op::Treat)) {}

 private:
  Items do_view(Frame& frame, Sequence& scratch) const override {
    const Items items = input_.view(frame, scratch);
    if (type_.matches(items)) return items;
    if (items.data() != scratch.data()) scratch.assign(items);
    convert_or_refuse(scratch, 0);
    return scratch;
  }
  void do_append(Frame& frame, Sequence& out) const override {
    const size_t start = out.size();
    input_.append(frame, out);
    if (!type_.matches(out.from(start))) convert_or_refuse(out, start);
  }
  void convert_or_refuse(Sequence& items, size_t start) const {
    if (converts_) return type_.coerce(items, "the value", start);
    if (treats_) return type_.require(items.from(start), "XPDY0050", "the operand of 'treat as'");
    type_.require(items.from(start), "XPTY0004", "the value");
  }

  SequenceType type_;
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
