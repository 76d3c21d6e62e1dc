#pragma once

#include <memory>
#include <unordered_map>

#include "algebra/term/signature.h"
#include "algebra/term/term.h"
#include "runtime/base/source.h"

namespace xqopt {

/// Where terms came from. Equal terms are one term, so they have one place: the first noted.
class SourceMap {
 public:
  void note(const Term& term, const SourceRange& range);
  /// Gives `term`, and those of its subterms that have no place, the place of `origin`.
  void inherit(const Term& term, const Term& origin);
  SourceRange find(const Term& term) const;

 private:
  std::unordered_map<Term, SourceRange> ranges_;
};

/// A query in some algebra, at some stage. Cheap to copy.
struct Plan {
  std::shared_ptr<const Signature> signature;  ///< Its name is the algebra's.
  Term root;                                   ///< Of sort `items`, with no free variables.
  std::shared_ptr<SourceMap> places = std::make_shared<SourceMap>();

  Plan with_root(Term other) const { return {signature, std::move(other), places}; }
};

/// Calls `visit` once for each distinct subterm, children first.
void for_each_subterm(const Term& root, const std::function<void(const Term&)>& visit);

/// Rebuilds `root` bottom-up, once for each distinct subterm. `change` gets the subterm with its
/// children already changed. With `places`, new terms inherit the places of those they replace.
Term transform(const Term& root, const std::function<Term(const Term&)>& change,
               SourceMap* places = nullptr);

/// Replaces each operator that has a definition by that definition.
Term expand_definitions(const Term& root, SourceMap* places = nullptr);

/// The number of distinct operator applications.
size_t count_operators(const Term& root);

}  // namespace xqopt
