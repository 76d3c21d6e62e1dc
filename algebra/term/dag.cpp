#include "algebra/term/dag.h"

#include "algebra/term/plan.h"
#include "algebra/term/scope.h"

namespace xqopt {

std::vector<Term> operands_first(const Term& root) {
  std::vector<Term> terms;
  for_each_subterm(root, [&](const Term& term) {
    if (term.is_apply()) terms.push_back(term);
  });
  return terms;
}

std::unordered_map<Term, VariableSet> needed_by_parents(const Term& root) {
  std::unordered_map<Term, VariableSet> needed;
  const std::vector<Term> terms = operands_first(root);
  for (auto parent = terms.rbegin(); parent != terms.rend(); ++parent) {
    const VariableSet& above = needed[*parent];
    for (size_t i = 0; i < parent->children().size(); ++i) {
      if (!(*parent)[i].is_apply()) continue;
      VariableSet& below = needed[(*parent)[i]];
      below = below | needed_in(*parent, i, above);
    }
  }
  return needed;
}

Term canonical_dag(const Term& root, const VariableSet& kept) {
  const VariableSet fixed = root.free_variables() | kept;
  NameSupply names;
  for (const Term& taken : fixed) names.reserve(taken);
  return transform(root, [&](const Term& term) {
    return term.is_variable() && !fixed.contains(term) ? names.fresh("v") : term;
  });
}

}  // namespace xqopt
