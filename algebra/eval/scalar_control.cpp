// Sequences, variables, branches and logic.
#include <algorithm>

#include "algebra/core/scalar.sig.h"
#include "algebra/eval/scalar.h"
#include "runtime/function/context.h"

namespace xqopt::eval {
namespace {

class Concatenation final : public Expr {
 public:
  explicit Concatenation(std::vector<const Expr*> parts) : parts_(std::move(parts)) {}

 private:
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

  std::vector<const Expr*> parts_;
};

class LetBinding final : public DelegatingExpr<LetBinding> {
 public:
  LetBinding(Compiler& compiler, const Term& term)
      : value_(*compiler.items(term.operand(param::value))),
        slot_(compiler.new_slot()),
        body_(*compiler.items(term.operand(param::body), {{term.operand(param::name), slot_}})) {}

  template <typename Ask>
  auto delegate(Frame& frame, const Ask& ask) const {
    Sequence scratch;
    frame.bind(slot_, value_.view(frame, scratch));
    return ask(body_, frame);
  }

 private:
  const Expr& value_;
  Slot slot_;
  const Expr& body_;
};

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

void add_control_evaluators(Evaluators& evaluators) {
  evaluators.add_items(op::Sequence, [](Compiler& compiler, const Term& term) -> const Expr* {
    return compiler.make<Concatenation>(compiler.items(term.inputs()));
  });
  evaluators.add_items(op::Let, construct<LetBinding>);
  evaluators.add_items(op::If, construct<Conditional>);
  evaluators.add_items(op::And, compile_connective<false>);
  evaluators.add_items(op::Or, compile_connective<true>);
  evaluators.add_items(op::Context, compile_context);
}

}  // namespace xqopt::eval
