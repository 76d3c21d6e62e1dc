#pragma once

#include "algebra/eval/compiler.h"
#include "algebra/eval/finders.h"

// Finding the stored rows that meet a predicate, for joins and lookups. The result is always that
// of a loop over the rows. An index may skip an error of that loop, but never adds one.
namespace xqopt::eval {

/// A compiled predicate.
struct SearchPlan : Executable {
  /// The variables of `scope` must be in scope. With no term, every row meets it.
  void compile(Compiler& compiler, const Term& predicate, SearchScope scope);

  std::vector<const Expr*> conjuncts;
  std::vector<Condition> conditions;  ///< One for each conjunct, or none if no index can help.
  std::string_view method = "loop";
  OperatorProfile* profile = nullptr;
  Term source;  ///< What the conditions point into.
};

/// "hash", "sorted" or "loop".
std::string_view search_method(const std::vector<Condition>& conjuncts);

class Search {
 public:
  /// The rows must be complete before the first question.
  Search(const SearchPlan& plan, const RowSet& rows) : plan_(plan), rows_(rows) {}

  /// Nothing if each row has to be tried.
  std::optional<Found> candidates(Frame& frame);
  /// Binds `row`, one of the candidates, and says whether it meets the predicate.
  bool accepts(uint32_t row, const std::optional<Found>& candidates, Frame& frame) const {
    rows_.bind(row, frame);
    return (candidates && candidates->exact) || meets(candidates ? candidates->proven : 0, frame);
  }
  /// Binds each candidate that meets the predicate. False if the sink stopped it.
  bool for_each(const std::optional<Found>& candidates, Frame& frame, Sink sink) const;
  bool any(Frame& frame);
  /// The total weight of the rows that meet the predicate, if the index alone can tell.
  std::optional<uint64_t> weigh(Frame& frame);

 private:
  template <typename Answer>
  std::optional<Answer> ask(std::optional<Answer> (Finder::*question)(Frame&), Frame& frame);
  bool meets(uint64_t proven, Frame& frame) const;

  const SearchPlan& plan_;
  const RowSet& rows_;
  std::unique_ptr<Finder> finder_;
};

}  // namespace xqopt::eval
