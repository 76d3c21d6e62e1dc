#pragma once

#include <optional>
#include <unordered_set>

#include "algebra/facts/occurrence.h"

// Reading the clauses of a FLWOR expression back from a plan in rel.
//
// Each clause makes a new loop of the one before, and treats each iteration on its own: all its
// joins, numberings and duplicate removals list the keys of the loop. So it can be put on any other
// loop that has the columns which it reads, once those lists name the keys of that loop.

namespace xqopt::ordering {

/// A table with a row for each iteration, which the keys tell apart.
struct Loop {
  Term table;
  VariableSet keys;
};

struct Clause {
  Loop result;
  VariableSet reads;  ///< The columns of the loop before whose values matter.
  bool may_fail = false;
  bool constructs = false;
  bool changes_rows = false;  ///< Otherwise it only adds columns.
  /// It is one operator that compares iterations, as for `order by`, and so must get the same ones.
  bool numbers_iterations = false;

  bool is_filter() const;
};

class LoopClauses {
 public:
  /// Follows first inputs down from `top`, at most to one of `ends`.
  LoopClauses(Analysis& analysis, const Term& top, const std::unordered_set<Term>& ends);

  /// The tables on that way, from the bottom up.
  const std::vector<Term>& spine() const { return spine_; }
  /// The last condition of the highest run of clauses that has several loops and does not go on to
  /// `top`; or no term.
  const Term& lower_join() const { return lower_join_; }

  /// The last run of clauses, and the loop that it starts from.
  const Loop& start() const { return start_; }
  const std::vector<Clause>& clauses() const { return clauses_; }
  const Loop& before(size_t clause) const {
    return clause == 0 ? start_ : clauses_[clause - 1].result;
  }

  /// What a clause makes of another loop. Nothing if a column name would clash.
  std::optional<Loop> applied(size_t clause, const Loop& loop) const;

 private:
  class Reader;
  class Mover;

  void end_run();
  void restart(const Loop& loop);
  size_t add_clause(size_t from);

  Analysis& analysis_;
  std::vector<Term> spine_;
  Term lower_join_;
  Loop start_;
  std::vector<Clause> clauses_;
  std::unordered_map<Term, size_t> levels_;  // For the loop before each clause, that clause.
  std::unordered_set<Term> opened_;          // The documents that the first loop looks up.
};

}  // namespace xqopt::ordering
