#pragma once

#include "algebra/rel/sql/database.h"
#include "runtime/document/tree_builder.h"
#include "runtime/value/sequence.h"

namespace xqopt::sql {

/// Builds items in the current Heap from the rows of Generator::result().
class ResultReader {
 public:
  void take(Fields row);
  Sequence finish();

 private:
  void close_to(size_t level);
  void end_item();

  ConstructionMode mode_;
  std::optional<TreeBuilder> tree_;
  size_t open_ = 0;
  Sequence items_;
};

}  // namespace xqopt::sql
