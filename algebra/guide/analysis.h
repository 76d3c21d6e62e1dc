#pragma once

#include <unordered_set>

#include "algebra/facts/place.h"
#include "runtime/guide/reach.h"

// What the guides that a plan promises say of its terms. Unlike Facts, this depends on the Guided
// above a term, and so is worked out for each question. An operator that is not named here says
// nothing, which is always true.

namespace xqopt::guided {

/// Whether some Guided with a known guide holds at this place.
bool is_guided(const Place& place);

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
  /// Of the items of an expression, or of the number of tuples or rows.
  Reach of(const Place& place);
  /// Of the value of a column in any one tuple or row.
  Reach column(const Place& place, const Term& name);

 private:
  /// The rows of a table that agree in `keys` with one row of a loop.
  struct Group {
    VariableSet keys;
    std::unordered_set<Term> sources;  ///< The tables in which each row of the loop has its keys.
  };

  bool is_spent();
  Reach items(const Place& place);
  Reach variable(const Place& place, const Term& name);
  Reach binding(const Place& place, const Term& name);
  Reach tuples(const Place& place);

  // For `rel`, in tables.cpp.
  Reach content(const Place& place);
  /// Of the cells of column `item` in a group, or with no `item` of its rows.
  Reach cells(const Place& table, const Term& item, const Group& group);
  std::optional<Reach> cells_by_operator(const Place& table, const Term& item, const Group& group);
  Reach cells_of_distinct(const Place& table, const Term& item, const Group& group);

  /// Shared subplans could make a question take exponential time. Past this, nothing is known.
  int visits_left_ = 4000;
};

/// The share of its input that a selection is taken to keep.
inline constexpr double kSelectivity = 1.0 / 3;

/// The place of the operand for a parameter.
Place operand_place(const Place& place, std::string_view parameter);
/// Whether the operator of `term` introduces the variable.
bool binds(const Term& term, const Term& name);
/// Whether the operator has one of these names, and no definition.
bool is_one_of(const Term& term, std::initializer_list<std::string_view> operators);
/// What a Step, StepJoin, GuideStep or GuideStepJoin makes of its contexts.
Reach after_step(const Term& step, const Reach& contexts);

}  // namespace xqopt::guided
