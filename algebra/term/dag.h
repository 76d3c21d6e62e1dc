#pragma once

#include <unordered_map>
#include <vector>

#include "algebra/term/variable_set.h"

// Plans whose shared subterms are one operator with several parents.

namespace xqopt {

/// The distinct operator applications in `root`, each after all of its operands.
std::vector<Term> operands_first(const Term& root);

/// For each of them, the names that any of its parents looks up in its columns.
std::unordered_map<Term, VariableSet> needed_by_parents(const Term& root);

/// canonical_form() for a term with a leaf of `traits shared`. In a DAG, a column is known by its
/// name to all the parents of its table, so each name is replaced by one other throughout, unless
/// it is `kept`.
Term canonical_dag(const Term& root, const VariableSet& kept);

}  // namespace xqopt
