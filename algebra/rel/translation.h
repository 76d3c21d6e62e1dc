#pragma once

#include "algebra/rel/lifting.h"
#include "algebra/rel/prolog.h"
#include "algebra/term/plan.h"

namespace xqopt::rel {

/// Loop lifting: each expression is translated once, for all iterations of the loop around it. A
/// branch or a loop body gets a loop of just the iterations that reach it, so it raises no other
/// error.
class Translation : private Lifting {
 public:
  explicit Translation(const Plan& core);

  Term plan();

 private:
  /// A comparison of two operands, and the table that has them unless the loop does.
  struct Pairs {
    Term test;
    Term table;
  };

  // translate.cpp
  Value value(const Term& term, Loop& loop);
  Value dispatch(const Term& term, Loop& loop);
  Value rows(const Term& term, Loop& loop);
  void bind(const Term& variable, Value bound, Loop& loop);
  Value variable(const Term& name);
  Value global(const Term& declaration);
  Value let(const Term& term, Loop& loop);
  Value apply(const Term& term, Loop& loop);
  Value sequence(const Term& term, Loop& loop);
  Value constructor(const Term& term, Loop& loop);
  Term twig(const Term& term, Operands& operands, Loop& loop);
  Value outside(const Term& term, Loop& loop);
  Value outside_on(const Term& term, const std::vector<Value>& inputs, const Loop& loop);

  // translate_paths.cpp
  Value input(const Term& term, Loop& loop);
  Value root(const Term& term, Loop& loop);
  Value path(const Term& term, Loop& loop) { return path_from(term, loop, false); }
  Value path_from(const Term& term, Loop& loop, bool is_loop_source);
  Value in_document_order(const Term& term, const Value& items, Loop& loop);
  Term step(Term& table, const Term& term, const Term& context);
  bool is_short_path(const Term& term, const Loop& loop) const;
  Term short_path(Term& table, const Term& term);
  Value combine(const Term& term, Loop& loop);

  // translate_functions.cpp
  Value function(const Term& term, Loop& loop);
  Value distinct_values(const Value& items, Loop& loop);
  Value reversed(const Value& items, const Loop& loop);
  Value slice(const Term& term, Loop& loop);
  Value on_values(const Term& term, Loop& loop);
  Value type_check(const Term& term, Loop& loop);
  Value for_each_item(const Term& term, const Value& items, Loop& loop);
  Value applied(const Term& term, const std::vector<Value>& inputs, bool is_single, Loop& loop);

  // translate_conditions.cpp
  void filter(const Term& condition, bool wanted, Loop& loop);
  void restrict(Loop& loop, const Term& witnesses, bool wanted);
  Term witnesses(const Term& quantifier, const Loop& loop);
  Pairs pairs(const Term& comparison, Loop& loop);
  Value comparison(const Term& term, Loop& loop);
  Value truth(const Term& term, Loop& loop);
  Value has_rows(Term table, Loop& loop);
  Value conditional(const Term& term, Loop& loop);

  // translate_clauses.cpp
  Value flwor(const Term& term, Loop& loop);
  Loop clauses(const Term& term, const Loop& outer);
  void for_clause(const Term& term, Loop& loop);
  void order_by(const Term& term, const Loop& outer, Loop& loop);
  void group_by(const Term& term, const Loop& outer, Loop& loop);

  const Plan& core_;
  Prolog prolog_;
  /// Core's binders are unique and no inlined function is recursive, so none is ever hidden.
  std::unordered_map<Term, Value> variables_;
  std::unordered_map<Term, Value> inputs_;
};

/// `term` with other inputs.
Term with_inputs(const Term& term, std::vector<Term> inputs);

}  // namespace xqopt::rel
