#include "algebra/eval/window.h"

#include <algorithm>
#include <numeric>

#include "algebra/core/scalar.sig.h"
#include "algebra/eval/speculation.h"
#include "runtime/document/axes.h"
#include "runtime/document/order.h"

namespace xqopt::eval {
namespace {

bool is_sibling_axis(Axis axis) {
  return axis == Axis::PrecedingSibling || axis == Axis::FollowingSibling;
}

/// Where the nodes on the axis of `context` lie among `nodes`.
WindowRanges ranges_on_axis(Axis axis, Item context, const std::vector<Pre>& nodes) {
  const Document& document = context.document();
  const auto offset = [&](Pre pre) -> uint32_t {
    return std::ranges::lower_bound(nodes, pre) - nodes.begin();
  };
  if (!is_reverse(axis)) return {{offset(document.end(context.pre())), nodes.size()}};
  WindowRanges ranges;
  uint32_t last = offset(context.pre());
  for (Pre above = document.parent(context.pre());
       axis == Axis::Preceding && above != Document::kNone; above = document.parent(above)) {
    const uint32_t at = offset(above);
    if (at == nodes.size() || nodes[at] != above) continue;
    ranges.emplace_back(at + 1, last);
    last = at;
  }
  ranges.emplace_back(0, last);
  std::ranges::reverse(ranges);
  return ranges;
}

}  // namespace

Window::Window(Compiler& compiler, const Term& items) : shape_(window_shape(items)) {
  const Term& bottom = *shape_.bottom;
  if (shape_.kind == WindowShape::Kind::Whole) {
    direct_ = compiler.items(items);
  } else {
    origin_ = compiler.items(bottom.inputs()[0]);
    direct_ = compiler.items_as(bottom, [&] {
      if (shape_.kind == WindowShape::Kind::Part) {
        picker_ = compile_picker(compiler, bottom);
        return make_part(compiler, picker_, origin_);
      }
      step_.emplace(*shape_.step);
      return (bottom.is(op::Step) ? make_step : make_staircase_join)(compiler, *step_, origin_);
    });
    compile_stages(compiler);
  }
  const std::vector<Term> anchors = anchors_of(shape_);
  fixed_ = variables_among(anchors);
  recall_ = compiler.make<Recall>(compiler, items, anchors);
}

void Window::compile_stages(Compiler& compiler) {
  const Term input = Term::variable("window input");  // No plan can have this name.
  for (const Term* term : shape_.stages) {
    const Slot slot = compiler.new_slot();
    const Term applied = term->with_child(term->children().size() - 1, input);

    const Expr* result = compiler.items(applied, {{input, slot}});
    stages_.push_back({slot, result, sorts_nodes(*term)});
    direct_ = compiler.items_as(*term, [&] { return make_let(compiler, slot, direct_, result); });
  }
  if (shape_.is_reversed) direct_ = make_reverse(compiler, direct_);
}

std::shared_ptr<WindowBase> Window::open_base(Frame& frame, WindowRanges& ranges,
                                              const MakeBase& make) const {
  if (!recall_->keeps()) return nullptr;
  if (shape_.kind == WindowShape::Kind::Whole) {
    auto base = recall_->get<WindowBase>(frame, [&] {
      auto made = make();
      direct_->append(frame, made->items);
      made->weight = made->items.size();
      return made;
    });
    ranges = {{0, base->items.size()}};
    return base;
  }
  auto base = step_ ? open_axis(frame, ranges, make) : open_part(frame, ranges, make);
  if (base == nullptr || base->state != WindowBase::State::Built) return nullptr;
  if (base->starts.empty()) return base;
  for (auto& [first, last] : ranges) {
    std::tie(first, last) = std::pair(base->starts[first], base->starts[last]);
  }
  return base;
}

std::shared_ptr<WindowBase> Window::open_axis(Frame& frame, WindowRanges& ranges,
                                              const MakeBase& make) const {
  Sequence scratch;
  const Items contexts = origin_->view(frame, scratch);
  if (contexts.size() != 1 || !contexts[0].is_node()) return nullptr;
  const Item context = contexts[0];
  const Document& document = context.document();
  const bool of_siblings = is_sibling_axis(step_->axis);
  if (document.parent(context.pre()) == Document::kNone ||
      (of_siblings && node_kind(context) == NodeKind::Attribute)) {
    return nullptr;
  }
  const Item top =
      document.node(of_siblings ? document.parent(context.pre()) : document.root(context.pre()));
  auto base = recall_->get<WindowBase>(frame, make, {&top, 1});
  if (base->state == WindowBase::State::Unbuilt) {
    step(of_siblings ? Axis::Child : Axis::Descendant, step_->test, top, base->items);
    for (const Item node : base->items) base->nodes.push_back(node.pre());
    finish(*base, frame);
  }
  ranges = ranges_on_axis(step_->axis, context, base->nodes);
  return base;
}

std::shared_ptr<WindowBase> Window::open_part(Frame& frame, WindowRanges& ranges,
                                              const MakeBase& make) const {
  if (!origin_->traits.is_held) return nullptr;
  const Offsets offsets = picker_->offsets(frame);
  if (!offsets.exact) return nullptr;
  Storage storage;
  const Items whole = origin_->binding(frame, storage).items;
  const Items part = offsets.of(whole);
  auto base = recall_->get<WindowBase>(frame, make);
  // The whole may be used only once and the part be tiny, so the base waits until it has paid.
  if (base->state == WindowBase::State::Unbuilt && (base->spent += part.size()) >= whole.size()) {
    base->items.assign(whole);
    finish(*base, frame);
  }
  const size_t first = part.empty() ? 0 : offsets.first;
  ranges = {{first, first + part.size()}};
  return base;
}

void Window::finish(WindowBase& base, Frame& frame) const {
  base.state = WindowBase::State::Failed;
  frame.run.tick(base.items.size());
  if (!stages_.empty()) {
    base.starts.resize(base.items.size() + 1);
    std::iota(base.starts.begin(), base.starts.end(), 0);
  }
  // The stages now see items that no window may ever have, so their errors only end the attempt.
  succeeds([&] {
    if (std::ranges::all_of(stages_,
                            [&](const Stage& stage) { return apply(stage, base, frame); })) {
      base.state = WindowBase::State::Built;
    }
  });
  recall_->add_weight(frame, base, base.items.size() + base.starts.size());
}

/// False if a stage sorts, and the items of several nodes would have to change places.
bool Window::apply(const Stage& stage, WindowBase& base, Frame& frame) const {
  Sequence results;
  for (size_t i = 0; i + 1 < base.starts.size(); ++i) {
    frame.bind(stage.slot,
               Items(base.items).subspan(base.starts[i], base.starts[i + 1] - base.starts[i]));
    base.starts[i] = results.size();
    stage.result->append(frame, results);
  }
  base.starts.back() = results.size();
  base.items = std::move(results);
  return !stage.sorts || std::ranges::all_of(base.items, &Item::is_atomic) ||
         (std::ranges::all_of(base.items, &Item::is_node) && in_document_order(base.items));
}

}  // namespace xqopt::eval
