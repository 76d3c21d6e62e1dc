#pragma once

#include <string_view>
#include <unordered_map>
#include <unordered_set>

#include "algebra/term/signature.h"
#include "algebra/term/term.h"
#include "algebra/term/variable_set.h"

// Scoping is lexical and comes from the signature alone. An operand sees the variables of the
// enclosing scope and, hiding them, the columns of the siblings that its parameter `sees`.

namespace xqopt {

/// Whether the operands of `parameter` are variables that it introduces or reads by name.
bool names_variables(const Parameter& parameter);

/// Whether a variable stands for the context item of a path or predicate: `$dot`, `$dot_2`... That
/// decides the code of the error when a step starts from an atomic value.
bool names_focus(const Term& variable);

/// The columns that parameter number `parameter` contributes: its variables, or its operands'
/// columns.
VariableSet columns_of(const Term& term, int parameter);

/// What Term::columns() and Term::free_variables() cache.
VariableSet find_columns(const Term& term);
VariableSet find_free_variables(const Term& term);

/// The variables that `parent` brings into scope in its operand number `child`.
VariableSet bound_in(const Term& parent, size_t child);

/// The names that the rest of the plan looks up in the columns of `parent[child]`, given those
/// that it looks up in the columns of `parent`.
VariableSet needed_in(const Term& parent, size_t child, const VariableSet& needed);

/// Hands out variable names that are not in use.
class NameSupply {
 public:
  /// Marks every variable in `term` as in use.
  void reserve(const Term& term);
  /// `$hint` if that is free, else `$hint_2`, `$hint_3`...
  Term fresh(std::string_view hint);

 private:
  std::unordered_set<Term> used_;
  std::unordered_map<std::string, int> last_suffix_;
};

/// How often `part` occurs in `term`, where its variables mean what they mean outside `term`.
/// Stops counting at `enough`.
size_t count_occurrences(const Term& term, const Term& part, size_t enough = SIZE_MAX);

/// Replaces those occurrences of `part` that are item operands. A binder in `term` that would
/// capture a variable of `replacement` is renamed, and each copy after the first gets binders of
/// its own. Returns no term if that cannot be done: `part` is a variable that is also read by name,
/// or a column of `term` would capture.
Term substitute(const Term& term, const Term& part, const Term& replacement, NameSupply& names);

/// Renames a variable wherever it stands, bound or free. `to` must not occur in `term`.
Term rename(const Term& term, const Term& from, const Term& to);

/// Gives every binder in `term` a fresh name, except those that yield its columns.
Term refresh_binders(const Term& term, NameSupply& names);

/// Renames binders so that none hides another variable, as rules assume.
Term rename_apart(const Term& term);

/// Numbers the binders in order, so that terms equal up to renaming become the same term.
Term canonical_form(const Term& term);

/// Whether two terms differ only in the names that they bind inside. Their columns, which the rest
/// of a plan reads by name, have to agree.
bool same_but_for_binders(const Term& a, const Term& b);

}  // namespace xqopt
