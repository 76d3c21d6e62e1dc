#pragma once

#include "algebra/eval/recall.h"
#include "algebra/eval/search.h"
#include "algebra/eval/tuple_store.h"

namespace xqopt::eval {

/// All tuples of a source, stored, and the search among them.
struct SearchedTuples final : Remembered, RowSet {
  SearchedTuples(const StoreLayout& layout, const SearchPlan& plan, const Tuples& source,
                 Frame& frame);

  uint32_t size() const override { return store.size(); }
  void bind(uint32_t row, Frame& frame) const override { store.restore(row, frame); }

  TupleStore store;
  Search search;
};

/// A selection whose input is stored and indexed on first use, and then kept for as long as the
/// input would give the same tuples.
class IndexScan : public Executable {
 public:
  /// `input` is `input_term` compiled.
  IndexScan(Compiler& compiler, const Term& predicate, const Term& input_term, Stream input);

  const Columns& columns() const { return columns_; }
  /// The bindings that a search makes last as long as the table.
  std::shared_ptr<SearchedTuples> table(Frame& frame) const;

 private:
  const Tuples* source_;
  Columns columns_;
  const StoreLayout* layout_;
  const Recall* recall_ = nullptr;
  SearchPlan* plan_;
};

/// `Op{predicate}(input)`
Stream compile_index_scan(Compiler& compiler, const Term& term);

}  // namespace xqopt::eval
