// Steps, document order and set operations.
#include <fmt/core.h>

#include <algorithm>

#include "algebra/core/scalar.sig.h"
#include "algebra/eval/scalar.h"
#include "runtime/document/axes.h"
#include "runtime/document/order.h"

namespace xqopt::eval {
namespace {

/// What a step and a staircase join share.
class Navigation : public Expr {
 public:
  Navigation(const AxisStep& step, const Expr* input) : step_(step), input_(*input) {}

 protected:
  Items contexts(Frame& frame, Sequence& scratch) const {
    const Items items = input_.view(frame, scratch);
    for (const Item& item : items) {
      if (!item.is_node()) refuse_context(item);
    }
    return items;
  }
  size_t count_each(Items nodes, Run& run) const {
    size_t total = 0;
    for (const Item& node : nodes) total += count_on_axis(step_.axis, step_.test, node);
    run.tick(nodes.size());
    return total;
  }
  /// Binds `slot` to the nodes on the axis of each context in turn, and walks no further than the
  /// sink wants.
  bool walk(Items nodes, bool backward, Frame& frame, Slot slot, Sink sink) const {
    Item reached;
    const auto yield = [&] {
      frame.run.tick();
      frame.bind_item(slot, reached);
      return sink();
    };
    for (size_t i = 0; i < nodes.size(); ++i) {
      const Item context = nodes[backward ? nodes.size() - 1 - i : i];
      if (!walk_axis(step_.axis, step_.test, context, backward, reached, yield)) return false;
    }
    return true;
  }
  bool do_truth(Frame& frame) const override { return exists(frame); }
  bool do_exists(Frame& frame) const override {
    Sequence scratch;
    return std::ranges::any_of(contexts(frame, scratch), [&](Item node) {
      return first_on_axis(step_.axis, step_.test, node).has_value();
    });
  }

  AxisStep step_;

 private:
  [[noreturn]] void refuse_context(Item item) const {
    raise(input_.traits.is_focus ? "XPTY0020" : "XPTY0019",
          fmt::format("a step on the {} axis starts from {}, which is not a node",
                      axis_name(step_.axis), describe(item)));
  }

  const Expr& input_;
};

class PlainStep final : public Navigation {
 public:
  using Navigation::Navigation;

 private:
  void do_append(Frame& frame, Sequence& out) const override {
    Sequence scratch;
    const Items nodes = contexts(frame, scratch);
    const size_t start = out.size();
    step_each(step_.axis, step_.test, nodes, out);
    frame.run.tick(out.size() - start);
  }
  size_t do_count(Frame& frame) const override {
    Sequence scratch;
    return count_each(contexts(frame, scratch), frame.run);
  }
  bool do_each(Frame& frame, Slot slot, Sink sink) const override {
    Sequence scratch;
    return walk(contexts(frame, scratch), false, frame, slot, sink);
  }
  bool do_each_backward(Frame& frame, Slot slot, Sink sink) const override {
    Sequence scratch;
    return walk(contexts(frame, scratch), true, frame, slot, sink);
  }
};

class StaircaseStep final : public Navigation {
 public:
  using Navigation::Navigation;

 private:
  void join(Items nodes, Run& run, Sequence& out) const {
    const size_t start = out.size();
    staircase_join(step_.axis, step_.test, nodes, out);
    run.tick(out.size() - start);
  }
  void do_append(Frame& frame, Sequence& out) const override {
    Sequence scratch;
    join(contexts(frame, scratch), frame.run, out);
  }
  size_t do_count(Frame& frame) const override {
    Sequence scratch;
    const Items nodes = contexts(frame, scratch);
    if (nodes.size() <= 1) return count_each(nodes, frame.run);
    Sequence found;
    join(nodes, frame.run, found);
    return found.size();
  }
  bool visit(bool backward, Frame& frame, Slot slot, Sink sink) const {
    Sequence scratch;
    const Items nodes = contexts(frame, scratch);
    if (nodes.size() <= 1) return walk(nodes, backward, frame, slot, sink);
    Sequence found;
    join(nodes, frame.run, found);
    if (backward) std::ranges::reverse(found);
    return bind_each(found, frame, slot, sink);
  }
  bool do_each(Frame& frame, Slot slot, Sink sink) const override {
    return visit(false, frame, slot, sink);
  }
  bool do_each_backward(Frame& frame, Slot slot, Sink sink) const override {
    return visit(true, frame, slot, sink);
  }
};

const Expr* compile_step(Compiler& compiler, const Term& term) {
  return make_step(compiler, AxisStep(term), compiler.items(term.operand(param::input)));
}

const Expr* compile_doc_order(Compiler& compiler, const Term& term) {
  const Term& path = term.operand(param::input);
  if (path.is(op::Step)) {
    return compiler.items_as(path, [&] {
      return make_staircase_join(compiler, AxisStep(path), compiler.items(path[op::Step.input]));
    });
  }
  return compiler.make_items([input = compiler.items(path)](Frame& frame, Sequence& out) {
    const size_t start = out.size();
    input->append(frame, out);
    sort_path_result(out, start);
  });
}

const Expr* compile_root(Compiler& compiler, const Term& term) {
  return compiler.make_items(
      [input = compiler.items(term.operand(param::node))](Frame& frame, Sequence& out) {
        Sequence scratch;
        for (const Item& item : input->view(frame, scratch)) out.push_back(document_root(item));
      });
}

const Expr* compile_combine(Compiler& compiler, const Term& term) {
  const SetOperation operation = parse_set_operation(term.operand(param::operation).text()).value();
  const Expr* left = compiler.items(term.operand(param::left));
  const Expr* right = compiler.items(term.operand(param::right));
  return compiler.make_items([=](Frame& frame, Sequence& out) {
    Sequence scratch[2];
    const Items operands[] = {left->view(frame, scratch[0]), right->view(frame, scratch[1])};
    frame.run.tick(operands[0].size() + operands[1].size());
    combine_nodes(operation, operands[0], operands[1], out);
  });
}

}  // namespace

AxisStep::AxisStep(const Term& term)
    : axis(parse_axis(term[0].text()).value()),
      test(NodeTest::parse(term.operand(param::test).text(), axis)) {}

const Expr* make_step(Compiler& compiler, const AxisStep& step, const Expr* input) {
  return compiler.make<PlainStep>(step, input);
}

const Expr* make_staircase_join(Compiler& compiler, const AxisStep& step, const Expr* input) {
  return compiler.make<StaircaseStep>(step, input);
}

void add_path_evaluators(Evaluators& evaluators) {
  evaluators.add_items(op::Step, compile_step);
  evaluators.add_items(op::DocOrder, compile_doc_order);
  evaluators.add_items(op::Root, compile_root);
  evaluators.add_items(op::Combine, compile_combine);
}

}  // namespace xqopt::eval
