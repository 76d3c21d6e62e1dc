// The focus, and the expressions that set it: predicates, paths and `!`.

#include <fmt/core.h>

#include <algorithm>

#include "algebra/core/core.sig.h"
#include "grammar/xquery/normalizer.h"
#include "runtime/document/node_test.h"

namespace xqopt::xquery {
namespace {

constexpr Shape kOneNode{Shape::Kind::Node, true};

struct StepHead {
  Axis axis;
  Term test;
};

StepHead read_step_head(const Syntax& step, const StaticContext& context) {
  if (step[0].is("DOTS")) return {Axis::Parent, Term::word("node()")};
  Axis axis = Axis::Child;
  const Syntax& test = step[step[0].is("AXIS") ? 2 : step[0].is("AT_SIGN") ? 1 : 0];
  if (step[0].is("AXIS")) {
    const std::optional<Axis> named = parse_axis(step[0].text);
    if (!named) {
      std::vector<std::string> axes;
      for (int i = 0; i <= static_cast<int>(Axis::Preceding); ++i) {
        axes.emplace_back(axis_name(static_cast<Axis>(i)));
      }
      context.fail(
          "XPST0003", step[0],
          fmt::format("XQuery has no axis '{}'{}", step[0].text, suggestion(step[0].text, axes)));
    }
    axis = *named;
  } else if (step[0].is("AT_SIGN") ||
             (test.is("kindTest") && test[0].kind.ends_with("ATTRIBUTE"))) {
    axis = Axis::Attribute;
  }
  return {axis, context.node_test(test, axis == Axis::Attribute)};
}

Term make_step(CoreBuilder& core, const StepHead& head, Term input) {
  return core.make(op::Step, {Term::word(axis_name(head.axis)), head.test}, {}, {std::move(input)});
}

}  // namespace

Term Normalizer::context_item(const Syntax& /*syntax*/) {
  return focus_ != nullptr ? item_of(*focus_) : outer_focus();
}

Term Normalizer::outer_focus() {
  if (declaring_ == nullptr || declaring_->term.is_variable()) {
    const Term& declared = context_.context_variable;
    if (!declared) return core_.apply(op::Context, {});
    if (declaring_ == nullptr || declaring_->term != declared) return declared;
    throw Error("XPDY0002", "the context item is used in its own declaration", core_.place);
  }
  const Term code =
      core_.call("QName", {Term::string(kErrorNamespace), Term::string("err:XPDY0002")});
  return core_.call("error", {code, Term::string("a function body has no context item")});
}

Term Normalizer::focus_number(bool size) {
  // Outside all predicates, position() and last() are 1, or an error if there is no context item.
  // So is the count of that item.
  if (focus_ == nullptr) return core_.call("count", {outer_focus()});
  Term& variable = size ? focus_->size : focus_->position;
  if (!variable) variable = core_.fresh(size ? "last" : "pos", kOneNumber);
  return variable;
}

Term Normalizer::item_of(Focus& focus) {
  if (!focus.item) focus.item = core_.fresh(focus.hint, focus.shape);
  return focus.item;
}

Normalizer::Focused Normalizer::focused(Shape input, const Syntax& syntax) {
  Focused inner{{input.item()}};
  Focus* outer = std::exchange(focus_, &inner.focus);
  inner.term = expression(syntax);
  focus_ = outer;
  return inner;
}

/// `result` for each item of `input` that meets `condition`, which may be null.
Term Normalizer::loop(Term input, Focus& focus, Term condition, Term result) {
  const Term items = focus.size ? core_.fresh("seq", core_.shape(input)) : input;
  const Term start = core_.apply(core::op::Start, {});
  Term tuples = focus.position ? core_.make(core::op::ForAt, {item_of(focus), focus.position},
                                            {items}, {start})
                               : core_.make(core::op::For, {item_of(focus)}, {items}, {start});
  if (condition) tuples = core_.make(core::op::Where, {}, {std::move(condition)}, {tuples});
  Term all = core_.make(core::op::Return, {}, {std::move(result)}, {tuples});
  if (!focus.size) return all;
  return core_.let(items, input, core_.let(focus.size, core_.call("count", {items}), all));
}

bool Normalizer::is_positional(const Focused& predicate) {
  return predicate.focus.position || predicate.focus.size ||
         core_.shape(predicate.term).kind >= Shape::Kind::Number;
}

Term Normalizer::keep_if(Term input, Focused predicate) {
  auto& [focus, condition] = predicate;
  if (const Shape shape = core_.shape(condition); shape.kind >= Shape::Kind::Number) {
    if (!focus.position) focus.position = core_.fresh("pos", kOneNumber);
    condition = shape.kind == Shape::Kind::Number && shape.single
                    ? core_.apply(op::Compare, "eq", {focus.position, condition})
                    : core_.call("op:predicate", {condition, focus.position});
  }
  return loop(std::move(input), focus, condition, item_of(focus));
}

Term Normalizer::filter(const Syntax& syntax) {
  Term items = expression(syntax[0]);
  for (const Syntax* predicate : syntax.all("predicate")) {
    at(*predicate);
    items = keep_if(items, focused(core_.shape(items), *predicate));
  }
  return items;
}

Term Normalizer::mapping(const Syntax& syntax) {
  Term items = expression(syntax[0]);
  for (size_t i = 2; i < syntax.children.size(); i += 2) {
    at(syntax[0], syntax[i]);
    Focused right = focused(core_.shape(items), syntax[i]);
    items = loop(items, right.focus, {}, right.term);
  }
  return items;
}

Term Normalizer::path(const Syntax& syntax) {
  if (syntax.is("SLASH")) return core_.apply(op::Root, {context_item(syntax)});
  const bool absolute = syntax[0].is("SLASH") || syntax[0].is("SLASHES");
  at(syntax[0]);
  Term nodes = absolute ? core_.apply(op::Root, {context_item(syntax)}) : expression(syntax[0]);
  for (size_t i = absolute ? 0 : 1; i < syntax.children.size(); i += 2) {
    if (syntax[i].is("SLASHES")) {
      at(syntax[i]);
      const StepHead all_below{Axis::DescendantOrSelf, Term::word("node()")};
      nodes = core_.apply(op::DocOrder, {make_step(core_, all_below, nodes)});
    }
    const Syntax& step = syntax[i + 1];
    at(step);
    nodes = step.is("axisStep") ? step_from(nodes, step)
                                : other_step(nodes, step, &step == &syntax.last());
  }
  return nodes;
}

Term Normalizer::axis_step(const Syntax& syntax) { return step_from({}, syntax); }

/// An axis step from each item of `input`, or from the context item if that is null.
Term Normalizer::step_from(Term input, const Syntax& step) {
  const StepHead head = read_step_head(step, context_);
  const bool leading = !input;
  if (leading) input = context_item(step);
  const std::vector<const Syntax*> written = step.all("predicate");
  std::vector<Focused> predicates;
  for (const Syntax* predicate : written) predicates.push_back(focused(kOneNode, *predicate));
  const auto filtered = [&](Term nodes) {
    for (size_t i = 0; i < predicates.size(); ++i) {
      at(*written[i]);
      nodes = keep_if(nodes, predicates[i]);
    }
    at(step);
    return nodes;
  };
  if (std::ranges::none_of(predicates, [&](const Focused& p) { return is_positional(p); })) {
    const Term nodes = make_step(core_, head, input);
    return filtered(leading ? nodes : core_.apply(op::DocOrder, {nodes}));
  }

  // Positions count from each context node. A step from `$dot` reports an atomic value as a fault
  // of the context item; here it would be a fault of the path, so the variable has another name.
  Focus each{kOneNode, core_.shape(input).kind == Shape::Kind::Node ? "dot" : "node"};
  const bool backwards = is_reverse(head.axis) && head.axis != Axis::Parent;
  Term nodes = make_step(core_, head, leading ? input : item_of(each));
  nodes = filtered(backwards ? core_.call("reverse", {nodes}) : nodes);
  if (!leading) nodes = loop(input, each, {}, nodes);
  return leading && !backwards ? nodes : core_.apply(op::DocOrder, {nodes});
}

Term Normalizer::other_step(Term input, const Syntax& step, bool is_last) {
  const auto only_nodes = [&](const Term& items) {
    return core_.shape(items).kind == Shape::Kind::Node ? items : core_.call("op:nodes", {items});
  };
  const Shape::Kind kind = core_.shape(input).kind;
  Focused right = focused(kOneNode, step);
  // Rules drop a value that nobody reads, and its check with it. `$price/2`, meant as a division,
  // would then give 2. So there the check is a condition, which stays.
  const bool may_go_unread =
      kind == Shape::Kind::Number || (kind != Shape::Kind::Node && !right.focus.item);
  const Term check = may_go_unread ? core_.call("op:nodes", {item_of(right.focus)}) : Term();
  const Term items = loop(check ? input : only_nodes(input), right.focus, check, right.term);
  return core_.apply(op::DocOrder, {is_last ? items : only_nodes(items)});
}

}  // namespace xqopt::xquery
