#pragma once

#include "rules/engine/checking/value_terms.h"

namespace xqopt::check {

/// Makes well-sorted, well-scoped terms for one plan, with binders that are unique in it. Each
/// function gives no term if its random choices lead nowhere.
class Fillers {
 public:
  using Counts = std::array<size_t, 3>;  ///< Of operands, by Group.
  using Maker = std::function<Term(const Scope&)>;

  /// With `values`, most operands come from their pool, and the rest from `corpus`.
  Fillers(const Corpus& corpus, const Signature& signature, Analysis& analysis, Theme theme,
          ValueTerms* values);

  bool in_focus = false;  ///< Whether the part that carries the theme is being made.

  bool is_lean() const { return values_ != nullptr && values_->is_lean; }

  /// Applies `op` to operands that `make` gives, each after those whose columns it sees.
  Term assemble(const Operator& op, const Counts& counts, const Scope& scope,
                const std::function<Term(const Vacancy&)>& make);
  /// Any term for the vacancy.
  Term fill(const Vacancy& vacancy, Random& random, int depth = 0);
  /// Puts the term of sort `held` that `inner` makes into up to four operators, to get one of sort
  /// `outer`. If the two sorts are the same, it adds none with a chance of `stop_percent`.
  Term surround(const std::string& held, const std::string& outer, size_t stop_percent,
                const Scope& scope, Random& random, const Maker& inner);
  /// A closed plan whose result shows that of a term of sort `sort`: its items, or some of its
  /// columns in the order of its tuples.
  Term observe(const std::string& sort, Random& random, const Maker& inner);
  /// `term` with new binders, if its free variables are all in scope.
  Term copy(const Term& term, const Scope& scope);

 private:
  Term fresh_variable();
  Theme choose_theme(const Parameter& parameter, Random& random) const;
  const Hole* choose_hole(const std::string& sort, Random& random) const;
  Term named_variable(const Vacancy& vacancy, Random& random);
  Term synthesize(const Vacancy& vacancy, Random& random, int depth);
  Term fill_from_pool(const Vacancy& vacancy, Random& random, int depth);
  const Fragment* choose_fragment(const Parameter& parameter, Random& random) const;
  Term adapt(const Fragment& fragment, std::span<const ScopeVariable> scope, Random& random);
  Term renamed(const Term& term, std::unordered_map<Term, Term> names);
  Term with_new_names(const Term& term, std::unordered_map<Term, Term> names);
  Term fill_holes(std::span<const Hole* const> way, const Scope& scope, Random& random,
                  const Maker& inner);
  Term in_loop(const Scope& scope, const Maker& tuples,
               const std::function<Term(const Vacancy&)>& body);
  Term shown(const Vacancy& body, Random& random) const;
  void add_columns(const Term& operand, const Parameter& parameter, Scope& scope);

  const Corpus& corpus_;
  const Signature& signature_;
  Analysis& analysis_;
  Theme theme_;
  ValueTerms* values_;
  size_t variables_ = 0;
  std::vector<Term> made_;
  Hole loop_body_;
  Hole loop_input_;
};

}  // namespace xqopt::check
