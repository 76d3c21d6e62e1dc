#pragma once

#include <map>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "algebra/term/term.h"

namespace xqopt::rel {

/// Decides which declarations are translated where they are used, and which stay Core: settings,
/// external variables, what is recursive or would be too large inlined, and all that these use.
class Prolog {
 public:
  explicit Prolog(Term::Span declarations);

  /// The declaration that a variable or an Apply refers to, or no term.
  Term find(const Term& use) const;
  bool stays(const Term& declaration) const { return staying_.contains(declaration); }
  /// In their order.
  std::vector<Term> staying() const;

 private:
  uint64_t inlined_size(const Term& term);
  void keep(const Term& declaration);

  Term::Span declarations_;
  std::unordered_map<Term, Term> variables_;
  std::map<std::pair<std::string, size_t>, Term> functions_;
  std::unordered_map<Term, uint64_t> sizes_;
  std::unordered_set<Term> open_;
  std::unordered_set<Term> staying_;
};

}  // namespace xqopt::rel
