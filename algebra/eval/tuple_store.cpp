#include "algebra/eval/tuple_store.h"

#include <fmt/core.h>

namespace xqopt::eval {

const StoreLayout* StoreLayout::redirect(Compiler& compiler, Columns& columns) {
  auto* layout = compiler.make<StoreLayout>();
  for (Column& column : columns) {
    column.slot = compiler.new_slot([&compiler, layout, from = column.slot](Slot to) {
      layout->copies.push_back({from, to});
      compiler.mark_read(from);
    });
  }
  return layout;
}

void TupleStore::add(Frame& frame) {
  if (rows_ == kLongestSequence) {
    throw LimitError(fmt::format("an operator has to keep more than {} tuples", kLongestSequence));
  }
  for (const StoreLayout::Copy& copy : copies_) {
    const Binding& binding = frame.slots[copy.from];
    // A value that was bound outside a loop is stored once, however long it is.
    if (rows_ > 0 && cells_[cells_.size() - copies_.size()].serial == binding.serial) {
      cells_.push_back(cells_[cells_.size() - copies_.size()]);
      continue;
    }
    frame.run.tick(binding.items.size());
    cells_.push_back({static_cast<uint32_t>(items_.size()),
                      static_cast<uint32_t>(binding.items.size()), binding.serial});
    items_.append(binding.items);
  }
  ++rows_;
}

void TupleStore::add_all(const Tuples& source, Frame& frame) {
  source.run(frame, [&] {
    add(frame);
    return true;
  });
}

void TupleStore::restore_empty(Frame& frame) const {
  for (const StoreLayout::Copy& copy : copies_) frame.bind(copy.to, {});
}

}  // namespace xqopt::eval
