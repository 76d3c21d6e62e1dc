#pragma once

#include <optional>

#include "algebra/eval/index_scan.h"
#include "algebra/eval/speculation.h"
#include "algebra/facts/reuse.h"

// What all joins share: finding the right tuples that go with the left tuple in the frame.
namespace xqopt::eval {

/// The compiled operands of a join.
struct JoinPlan : SearchPlan {
  struct Side {
    Stream stream;
    VariableSet columns;
    Term term;  ///< If the right one keeps its tuples, as IndexScan does, the join keeps its index.
  };

  /// `predicate` is no term for a product.
  JoinPlan(Compiler& compiler, const Term& predicate, const Term& left_term,
           const Term& right_term);
  JoinPlan(Compiler& compiler, const Term& predicate, Side left_side, Side right_side);

  const Tuples* left = nullptr;
  const Tuples* right = nullptr;
  const StoreLayout* layout = nullptr;
  Columns left_columns;
  Columns all_columns;
  const Recall* recall = nullptr;
};

/// The conjunct that a join of sides with these columns would index first, or null.
const Term* indexed_conjunct(Term::Span conjuncts, const VariableSet& left,
                             const VariableSet& right);

/// The right side of one evaluation of a join. It is evaluated and stored when first needed.
class Partners {
 public:
  /// For weigh(), `weight` gives the items that a right tuple counts for, and cannot fail.
  Partners(const JoinPlan& plan, Frame& frame, const Expr* weight = nullptr)
      : plan_(plan), frame_(frame), weight_(weight) {}

  /// Binds each partner in turn, in the order of the right side. False if the sink stopped it.
  bool for_each(Sink sink) { return for_each(candidates(), sink); }
  /// The same in two steps.
  std::optional<Found> candidates() { return loaded().candidates(frame_); }
  bool for_each(const std::optional<Found>& candidates, Sink sink) const {
    return table_->search.for_each(candidates, frame_, sink);
  }
  bool any() { return loaded().any(frame_); }
  /// The total weight of the partners, if the index alone can tell.
  std::optional<uint64_t> weigh() { return loaded().weigh(frame_); }
  /// Binds the right columns to the empty sequence.
  void bind_none() const { table_->store.restore_empty(frame_); }

  bool right_is_empty();
  /// Runs an inner join, and drops its error if the right side is empty: then it is the left's.
  bool dropping_left_errors(Sink join);

 private:
  Search& loaded();

  const JoinPlan& plan_;
  Frame& frame_;
  const Expr* weight_;
  std::shared_ptr<SearchedTuples> table_;
  bool has_begun_loading_ = false;
};

}  // namespace xqopt::eval
