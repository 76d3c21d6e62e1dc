#pragma once

#include <optional>
#include <string>
#include <unordered_map>

#include "rules/engine/rewriting/rule.h"
#include "rules/engine/rewriting/vocabulary.h"

namespace xqopt {

/// How far an attempt to apply a rule got, and what stopped it.
struct Miss {
  int progress = -1;  ///< The parts of the left side that matched, and the guards that held.
  SourceRange where;  ///< In the rule.
  std::string what;
};

/// What each pattern variable of a rule matched, by name.
using Bindings = std::vector<std::pair<std::string, Term>>;

/// What each subterm of a Core plan has become; no term for one that cannot be translated.
using Translations = std::unordered_map<Term, Term>;

struct MatchOptions {
  Miss* miss = nullptr;          ///< Receives the nearest miss.
  Bindings* bindings = nullptr;  ///< Receives the bindings of a success.
  /// For a `translate` rule, which may also give the very term that it matched.
  const Translations* translations = nullptr;
};

/// The replacement that `rule` gives for the term at `occurrence`, from the first match that meets
/// the guards and changes something; or no term. Throws an Error if the rule builds an ill-sorted
/// term.
Term apply_rule(const Rule& rule, const Occurrence& occurrence, NameSupply& names,
                const MatchOptions& options = {});

/// Whether a rule asks nothing of the surroundings of a term, and has only one way to match.
bool is_syntactic_rule(const Rule& rule);
/// apply_rule() for such a rule. With no occurrences and no backtracking, it is several times
/// faster.
Term apply_syntactic_rule(const Rule& rule, const Term& term, NameSupply& names);

/// Throws an Error that names `rule` unless `replacement` fits at `occurrence`: it has the same
/// sort, the same columns as far as they are read, and no new free variable.
void check_firing(const Rule& rule, const Occurrence& occurrence, const Term& replacement);

}  // namespace xqopt
