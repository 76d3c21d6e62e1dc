#pragma once

#include <deque>
#include <map>
#include <tuple>

#include "algebra/facts/occurrence.h"

// Where the variables around a term get their values.

namespace xqopt::cost {

/// What one operator binds for an operand. Equal scopes are one object, and null is the outermost.
struct Scope {
  enum class Kind : uint8_t {
    Rows,     ///< The columns of the rows of `source`.
    Value,    ///< One variable, which holds `source`.
    Unknown,  ///< Such as the parameters of a function.
    Prolog,   ///< No variables, but `source` is a Module or a Guided, which bears on all below it.
  };

  const Scope* outer;
  Kind kind;
  Term source;
  VariableSet names;
};

class Scopes {
 public:
  const Scope* of(const Occurrence& occurrence);
  /// That of `parent[child]`, given that of `parent`.
  const Scope* inside(const Term& parent, size_t child, const Scope* scope);

 private:
  const Scope* make(const Scope* outer, Scope::Kind kind, const Term& source, VariableSet names);
  const Scope* inside_module(const Term& module, size_t child, const Scope* scope);

  std::deque<Scope> scopes_;
  std::multimap<std::pair<const Scope*, uint64_t>, const Scope*> by_source_;
};

/// `scope` without the inner scopes of which `term` reads nothing. What is known of the term there
/// holds in many plans.
const Scope* narrowed(const Scope* scope, const Term& term);
/// The scopes that bind the free variables of `term`, the innermost first.
std::vector<const Scope*> binders_of(const Term& term, const Scope* scope);
/// The innermost Module, or no term.
Term module_of(const Scope* scope);

}  // namespace xqopt::cost
