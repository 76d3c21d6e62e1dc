#pragma once

#include <unordered_set>

#include "algebra/facts/occurrence.h"
#include "algebra/guide/operators.h"
#include "runtime/guide/reach.h"

// What the guides that a plan promises say of its terms. Unlike Facts, this depends on the Guided
// above a term, and so is worked out for each question. Of an operator whose signature does not
// say what flows through it, only the Facts are known.

namespace xqopt::guided {

/// Whether some Guided with a known guide holds at this place.
bool is_guided(const Occurrence& occurrence);

/// While it lives, the promises at the top of a plan also hold at places that do not know their
/// parents, as in a DAG.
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
  /// The guides `given` hold beside those that the plan promises. They must outlive the answer.
  explicit Tracer(std::span<const DocumentGuide> given = {}) : given_(given) {}

  /// Of the items of an expression, or of the number of tuples or rows.
  Reach of(const Occurrence& occurrence);
  /// Of the value of a column in any one tuple or row.
  Reach column(const Occurrence& occurrence, const Term& name);

 private:
  /// The rows of a table that agree in `keys` with one row of a loop.
  struct Group {
    VariableSet keys;
    std::unordered_set<Term> sources;  ///< The tables in which each row of the loop has its keys.
  };

  bool is_spent();
  const Guide* guide_of(const Occurrence& document) const;
  Reach items(const Occurrence& occurrence);
  Reach by_signature(const Occurrence& occurrence);
  Reach variable(const Occurrence& occurrence, const Term& name);
  /// Of a column that the operator lists as one to keep from its inputs.
  Reach kept_column(const Occurrence& occurrence, const Term& name);
  /// Of a variable that the operator introduces.
  Reach binding(const Occurrence& occurrence, const Term& name);

  // For `rel`, in tables.cpp.
  /// Of the column that an operator adds; nothing if that is not known, or the operator is not
  /// rel's.
  std::optional<Reach> new_cell(const Occurrence& occurrence);
  Reach content(const Occurrence& occurrence);
  /// Of the cells of column `item` in a group, or with no `item` of its rows.
  Reach cells(const Occurrence& table, const Term& item, const Group& group);
  std::optional<Reach> cells_by_operator(const Occurrence& table, const Term& item,
                                         const Group& group);
  Reach cells_of_distinct(const Occurrence& table, const Term& item, const Group& group);

  std::span<const DocumentGuide> given_;
  /// Shared subplans could make a question take exponential time. Past this, nothing is known.
  int visits_left_ = 4000;
};

/// Whether `term` is a table of `rel`.
bool is_flat_table(const Term& term);
/// The place of the operand for a parameter.
Occurrence operand_occurrence(const Occurrence& occurrence, std::string_view parameter);
/// Whether the operator of `term` introduces the variable.
bool binds(const Term& term, const Term& name);
/// Whether the operator has one of these names, and no definition.
bool is_one_of(const Term& term, std::initializer_list<std::string_view> operators);
/// What a Step, StepJoin, GuideStep or GuideStepJoin makes of its contexts.
Reach after_step(const Term& step, const Reach& contexts);

}  // namespace xqopt::guided
