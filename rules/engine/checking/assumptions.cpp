#include "rules/engine/checking/assumptions.h"

#include <algorithm>
#include <unordered_map>

#include "algebra/term/plan.h"
#include "algebra/term/scope.h"

namespace xqopt::check {
namespace {

/// Whether two of the operands that give `term` its columns have one of the same name.
bool hides_column(const Term& term, bool is_dag) {
  VariableSet columns;
  for (const int index : term.op().columns) {
    const Sort& sort = *term.op().parameters[index].sort;
    if (sort.is_variable()) continue;
    for (const Term& operand : operands_of(term, index)) {
      const VariableSet own = sort.is_binder() ? operand.free_variables() : operand.columns();
      if (own.intersects(columns) &&
          !(is_dag && !sort.is_binder() && term.op().has_trait("join"))) {
        return true;
      }
      columns = columns | own;
    }
  }
  return false;
}

bool hides_outer_variable(const Term& term, const VariableSet& scope) {
  if (!term.is_apply() || !term.has_variables()) return false;
  for (size_t i = 0; i < term.children().size(); ++i) {
    const bool is_binder = parameter_of(term, i).sort->is_binder();
    if (is_binder && scope.contains(term[i])) return true;
    if (!term[i].is_apply()) continue;
    // Operands that see each other, as the inputs of a nested loop do, are not in their own scope.
    if (hides_outer_variable(term[i], scope | (bound_in(term, i) - term[i].columns()))) return true;
  }
  return false;
}

bool has_two_binders_of_one_name(const Term& root) {
  std::unordered_map<Term, int> binders;
  VariableSet paired;
  for_each_subterm(root, [&](const Term& term) {
    if (!term.is_apply()) return;
    for (size_t i = 0; i < term.statics().size(); ++i) {
      if (parameter_of(term, i).sort->is_binder()) ++binders[term[i]];
    }
    paired = paired | pairing_columns(term);
  });
  return std::ranges::any_of(binders, [&](const auto& name_and_count) {
    return name_and_count.second > 1 && !paired.contains(name_and_count.first);
  });
}

}  // namespace

VariableSet pairing_columns(const Term& term) {
  std::vector<Term> names;
  for (size_t i = 0; i < term.statics().size() && term.inputs().size() > 1; ++i) {
    if (parameter_of(term, i).sort->is_variable()) names.push_back(term[i]);
  }
  return VariableSet(names);
}

bool has_binders_apart(const Term& root, const Signature& signature) {
  bool hides = false;
  for_each_subterm(root, [&](const Term& term) {
    hides = hides || (term.is_apply() && hides_column(term, signature.is_dag()));
  });
  if (hides) return false;
  return signature.is_dag() ? !has_two_binders_of_one_name(root) : !hides_outer_variable(root, {});
}

}  // namespace xqopt::check
