#pragma once

#include "rules/engine/loading/rule_compiler.h"

namespace xqopt {

/// The predicates, properties and functions of some files. Shipped files see only the shipped ones,
/// and a user's files see the user's own first.
class DeclaredWords {
 public:
  /// Declares all words of a file before it compiles any, so that they can call each other.
  /// Functions are read in `for_functions`, and the others in `for_conditions`.
  void add(const syntax::Module& module, bool shipped, const Signature& for_conditions,
           const Signature& for_functions, Faults& faults);

  const PredicateTable& seen_from(bool shipped) const { return shipped ? shipped_ : all_; }
  const std::vector<std::shared_ptr<const Predicate>>& words() const { return words_; }

 private:
  Predicate& declare(const syntax::Name& name, size_t arity, bool shipped, Faults& faults);

  std::vector<std::shared_ptr<const Predicate>> words_;
  PredicateTable all_;
  PredicateTable users_;
  PredicateTable shipped_;
};

}  // namespace xqopt
