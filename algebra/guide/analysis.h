#pragma once

#include "algebra/facts/occurrence.h"
#include "algebra/guide/operators.h"
#include "runtime/guide/reach.h"

// What the guides that a plan promises say of its terms. Unlike Facts, this depends on the Guided
// above a term, and so is worked out for each question. Of an operator whose signature does not
// say what flows through it, only the Facts are known.

namespace xqopt::guided {

/// Whether the occurrence lies within a Guided whose guide is known.
bool is_guided(const Occurrence& occurrence);

/// The walk over a DAG makes occurrences with no parents, which cannot look upward for a Guided.
/// While this lives, they use the guides at the top of `root`.
class WithinPlan {
 public:
  explicit WithinPlan(const Term& root);
  WithinPlan(const WithinPlan&) = delete;
  WithinPlan& operator=(const WithinPlan&) = delete;
  ~WithinPlan();

 private:
  Term root_;
  const Term* outer_;
};

/// Answers one question.
class Tracer {
 public:
  /// Of the items of an expression, or of the number of tuples or rows.
  Reach of(const Occurrence& occurrence);
  /// Of the value of a column in any one tuple or row.
  Reach column(const Occurrence& occurrence, const Term& name);

  /// Counts one more visit, and says whether the question has had too many.
  bool is_spent();

 private:
  Reach items(const Occurrence& occurrence);
  Reach by_signature(const Occurrence& occurrence);
  Reach variable(const Occurrence& occurrence, const Term& name);
  /// Of a column that the operator lists as one to keep from its inputs.
  Reach kept_column(const Occurrence& occurrence, const Term& name);
  /// Of a variable that the operator introduces.
  Reach binding(const Occurrence& occurrence, const Term& name);

  /// Shared subplans could make a question take exponential time. Past this, nothing is known.
  int visits_left_ = 4000;
};

/// For an algebra whose rows the clauses of a signature cannot describe, as when one table holds
/// the sequences of all iterations of a loop. It puts this into its Inference.
struct TableModel {
  /// The number of rows; nothing if the term is no such table.
  std::optional<Reach> (*rows)(Tracer& tracer, const Occurrence& table);
  /// The value of the column that an operator adds; nothing if that is not known.
  std::optional<Reach> (*added_cell)(Tracer& tracer, const Occurrence& table);

  /// That of the plan's algebra, or null.
  static const TableModel* of(const Occurrence& occurrence) {
    return std::any_cast<TableModel>(&occurrence.analysis().inference().table_model);
  }
};

/// Whether the operator of `term` introduces the variable.
bool binds(const Term& term, const Term& name);
/// What a step makes of its contexts. It has the operands `axis` and `test`, and may have
/// `classes`.
Reach after_step(const Term& step, const Reach& contexts);

}  // namespace xqopt::guided
