#include "algebra/eval/executable.h"

#include "runtime/value/atomize.h"

namespace xqopt::eval {

void Expr::append(Frame& frame, Sequence& out) const {
  located(frame, [&] { do_append(frame, out); });
}

Items Expr::view_computed(Frame& frame, Sequence& scratch) const {
  scratch.clear();
  return located(frame, [&] { return do_view(frame, scratch); });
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

std::optional<Item> Expr::first(Frame& frame) const {
  return located(frame, [&] { return do_first(frame); });
}

void Expr::build(Frame& frame, TreeBuilder& builder) const {
  located(frame, [&] { do_build(frame, builder); });
}

bool Expr::each(Frame& frame, Slot slot, Sink sink) const {
  return located(frame, [&] { return do_each(frame, slot, sink); });
}

Items Expr::do_view(Frame& frame, Sequence& scratch) const {
  do_append(frame, scratch);
  return scratch;
}

bool Expr::do_truth(Frame& frame) const {
  Sequence scratch;
  return effective_boolean_value(do_view(frame, scratch));
}

size_t Expr::do_count(Frame& frame) const {
  Sequence scratch;
  return do_view(frame, scratch).size();
}

std::optional<Item> Expr::do_first(Frame& frame) const {
  Sequence scratch;
  const Items items = do_view(frame, scratch);
  return items.empty() ? std::nullopt : std::optional(items[0]);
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
  for (const Item& item : do_view(frame, scratch)) {
    frame.run.tick();
    frame.bind_item(slot, item);
    if (!sink()) return false;
  }
  return true;
}

void ViewedExpr::do_append(Frame& frame, Sequence& out) const {
  Sequence scratch;
  const Items items = do_view(frame, scratch);
  frame.run.tick(items.size());
  out.append(items);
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
