#include "algebra/eval/executable.h"

#include <ranges>
#include <utility>

#include "runtime/value/atomize.h"

namespace xqopt::eval {

void Expr::append(Frame& frame, Sequence& out) const {
  located(frame, [&] { do_append(frame, out); });
}

Items Expr::view_computed(Frame& frame, Sequence& scratch) const {
  scratch.clear();
  return located(frame, [&] { return do_view(frame, scratch); });
}

Binding Expr::binding_computed(Frame& frame, Storage& storage) const {
  storage.scratch.clear();
  storage.shared.reset();
  return located(frame, [&] { return do_binding(frame, storage); });
}

bool Expr::truth(Frame& frame) const {
  return located(frame, [&] { return do_truth(frame); });
}

size_t Expr::count(Frame& frame) const {
  return located(frame, [&] { return do_count(frame); });
}

bool Expr::exists(Frame& frame) const {
  return located(frame, [&] { return frame.run.eager ? do_count(frame) > 0 : do_exists(frame); });
}

void Expr::build(Frame& frame, TreeBuilder& builder) const {
  located(frame, [&] { do_build(frame, builder); });
}

bool Expr::each(Frame& frame, Slot slot, Sink sink) const {
  return located(frame, [&] { return do_each(frame, slot, sink); });
}

bool Expr::each_backward(Frame& frame, Slot slot, Sink sink) const {
  return located(frame, [&] { return do_each_backward(frame, slot, sink); });
}

Items Expr::do_view(Frame& frame, Sequence& scratch) const {
  do_append(frame, scratch);
  return scratch;
}

Binding Expr::do_binding(Frame& frame, Storage& storage) const {
  const Items items = do_view(frame, storage.scratch);
  return {items, ++frame.run.last_serial};
}

bool Expr::do_truth(Frame& frame) const {
  Sequence scratch;
  return effective_boolean_value(do_view(frame, scratch));
}

size_t Expr::do_count(Frame& frame) const {
  Sequence scratch;
  return do_view(frame, scratch).size();
}

bool Expr::do_exists(Frame& frame) const { return do_count(frame) > 0; }

void Expr::do_build(Frame& frame, TreeBuilder& builder) const {
  Sequence scratch;
  for (const Item item : do_view(frame, scratch)) {
    frame.run.tick(item.is_node() ? item.document().size(item.pre()) + 1 : 1);
    builder.add(item);
  }
}

bool Expr::do_each(Frame& frame, Slot slot, Sink sink) const {
  Sequence scratch;
  return bind_each(do_view(frame, scratch), frame, slot, sink);
}

bool Expr::do_each_backward(Frame& frame, Slot slot, Sink sink) const {
  Sequence scratch;
  return bind_each(std::views::reverse(do_view(frame, scratch)), frame, slot, sink);
}

void ViewedExpr::do_append(Frame& frame, Sequence& out) const {
  Sequence scratch;
  const Items items = do_view(frame, scratch);
  frame.run.tick(items.size());
  out.append(items);
}

void SharingExpr::do_append(Frame& frame, Sequence& out) const {
  Storage storage;
  const Items items = do_binding(frame, storage).items;
  frame.run.tick(items.size());
  out.append(items);
}

Items SharingExpr::do_view(Frame& frame, Sequence& scratch) const {
  Storage storage{std::exchange(scratch, {})};
  const Items items = do_binding(frame, storage).items;
  if (items.empty()) return {};
  const bool in_scratch = lies_in(items, storage.scratch);
  if (!in_scratch && storage.shared == nullptr) return items;
  if (in_scratch && items.size() == storage.scratch.size()) {
    scratch = std::move(storage.scratch);
  } else {
    scratch.assign(items);
  }
  return scratch;
}

bool SharingExpr::do_truth(Frame& frame) const {
  Storage storage;
  return effective_boolean_value(do_binding(frame, storage).items);
}

size_t SharingExpr::do_count(Frame& frame) const {
  Storage storage;
  return do_binding(frame, storage).items.size();
}

bool SharingExpr::do_each(Frame& frame, Slot slot, Sink sink) const {
  Storage storage;
  return bind_each(do_binding(frame, storage).items, frame, slot, sink);
}

bool SharingExpr::do_each_backward(Frame& frame, Slot slot, Sink sink) const {
  Storage storage;
  return bind_each(std::views::reverse(do_binding(frame, storage).items), frame, slot, sink);
}

bool Tuples::run(Frame& frame, Sink sink) const {
  return located(frame, [&] { return do_run(frame, sink); });
}

const Column* find_column(const Columns& columns, const Term& name) {
  for (auto column = columns.rbegin(); column != columns.rend(); ++column) {
    if (column->name == name) return &*column;
  }
  return nullptr;
}

}  // namespace xqopt::eval
