#pragma once

#include <memory>
#include <unordered_map>
#include <vector>

#include "algebra/term/signature.h"
#include "algebra/term/term.h"
#include "algebra/term/term_notes.h"
#include "runtime/base/source.h"

namespace xqopt {

/// Where terms came from. Equal terms are one term, so they have one place: the first noted.
class SourceMap {
 public:
  void note(const Term& term, const SourceRange& range);
  /// Gives a place to `term` and to those of its subterms that have none. One that was made by
  /// changing the children of another keeps that one's place; the rest get that of `origin`.
  void inherit(const Term& term, const Term& origin);
  SourceRange find(const Term& term) const;

 private:
  void spread(const Term& term, uint32_t number);

  /// Terms that somebody wrote are kept, so that each has its own place if a rule makes it again.
  std::vector<std::pair<Term, SourceRange>> written_;
  TermNotes<uint32_t> numbers_;  // Of entries in `written_`, from 1.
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

/// Like transform(), for a change of sorts, as in a translation: `build` gets each original subterm
/// and what it made of that term's children.
Term fold(const Term& root, const std::function<Term(const Term&, std::vector<Term>)>& build,
          SourceMap* places = nullptr);

/// `op` applied to `children`, which are grouped as those of `shape` are.
Term with_operator(const Term& shape, const Operator& op, std::vector<Term> children);

/// Replaces each operator that has a definition by that definition.
Term expand_definitions(const Term& root, SourceMap* places = nullptr);

/// The number of distinct operator applications.
size_t count_operators(const Term& root);

/// How many of them have a trait, such as `join`, or `outside` for Core kept within another
/// algebra.
size_t count_with_trait(const Term& root, std::string_view trait);

}  // namespace xqopt
