#pragma once

#include <bitset>

#include "rules/engine/checking/demands.h"

namespace xqopt::check {

using Domains = std::bitset<kDomainCount>;

/// Makes terms whose items come from one pool: as literals, through the variables in scope, out of
/// the documents that edge_sample() makes for the pool, and in constructed nodes. It uses only the
/// scalar operators, which every algebra has.
class ValueTerms {
 public:
  ValueTerms(const ValuePool& pool, const Hints& hints, const Corpus& corpus, bool is_lean = false)
      : is_lean(is_lean), pool_(pool), hints_(hints), corpus_(corpus) {}

  /// Whether the instance is to be as small and plain as its rule allows. With each part that is
  /// chosen at random it gets likelier that a pattern matches nothing, or that the result does not
  /// show what the rule changed.
  const bool is_lean;

  Domains used;  ///< Of the items that it has made so far.

  const ValuePool& pool() const { return pool_; }
  /// For a vacancy of sort `items`, a literal, a node test, a type, a function, or the name or a
  /// namespace of a new node. No term for others.
  Term fill(const Vacancy& vacancy, Random& random);
  /// A closed term of the sort that the algebra's loops run over, with one or two columns of
  /// values.
  Term tuples(Random& random);
  /// `operand` cast to the type that the texts in documents have.
  Term cast_from_text(const Term& operand) const;
  Term second_document() const;

 private:
  using Variables = std::span<const ScopeVariable>;

  Term items(const Demand& demand, Variables scope, Random& random);
  Term through_variable(const Demand& demand, Variables scope, Random& random);
  Term condition(Variables scope, Random& random);
  Term call_on(const Term& subject, Domain domain, const Demand& demand, Random& random);
  size_t choose_length(const Demand& demand, Random& random) const;
  Term atoms(const Demand& demand, Domain domain, Random& random);
  Term atom(const Demand& demand, Domain domain, Random& random);
  Term term_for(const Atom& atom, Random& random);
  Term nodes(const Demand& demand, Random& random);
  Term stored_nodes(Kinds kinds, Random& random);
  Term constructed_node(Kinds kinds, Random& random);
  static std::string_view node_name(Random& random);
  Term any_step(Term input, Random& random) const;
  Term node_test(std::string_view axis, Random& random) const;
  Term type(Random& random) const;
  Term function(size_t arity, Random& random) const;

  Term make(std::string_view op, std::string_view word, std::vector<Term> inputs) const;
  Term call(std::string_view function, std::vector<Term> arguments) const;
  Term step(std::string_view axis, const Term& test, Term input) const;

  const ValuePool& pool_;
  const Hints& hints_;
  const Corpus& corpus_;
  bool is_in_core_ = false;  // Whether the term is still to be translated.
};

}  // namespace xqopt::check
