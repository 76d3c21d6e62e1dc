#pragma once

#include "algebra/eval/compiler.h"

namespace xqopt::eval {

/// Which slots a TupleStore saves, and to which it restores them. The two differ, so that restoring
/// a row never disturbs a pipeline that is still running.
struct StoreLayout : Executable {
  struct Copy {
    Slot from;
    Slot to;
  };

  /// Gives `columns` new slots. A column is stored only if its new slot is read somewhere.
  static const StoreLayout* redirect(Compiler& compiler, Columns& columns);

  std::vector<Copy> copies;
};

/// Materialized tuples.
class TupleStore {
 public:
  explicit TupleStore(const StoreLayout& layout) : copies_(layout.copies) {}

  uint32_t size() const { return rows_; }
  size_t item_count() const { return items_.size(); }
  /// Saves the tuple in the frame. Rows that were restored before must not be read afterwards.
  void add(Frame& frame);
  void add_all(const Tuples& source, Frame& frame);

  void restore(uint32_t row, Frame& frame) const {
    frame.run.tick();
    const Cell* cell = cells_.data() + size_t{row} * copies_.size();
    for (const StoreLayout::Copy& copy : copies_) {
      frame.slots[copy.to] = {{items_.data() + cell->start, cell->length}, cell->serial};
      ++cell;
    }
  }
  /// Binds every column to the empty sequence.
  void restore_empty(Frame& frame) const;

 private:
  struct Cell {
    uint32_t start;
    uint32_t length;
    uint64_t serial;
  };

  std::span<const StoreLayout::Copy> copies_;
  std::vector<Cell> cells_;
  Sequence items_;
  uint32_t rows_ = 0;
};

}  // namespace xqopt::eval
