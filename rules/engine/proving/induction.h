#pragma once

#include "rules/engine/proving/comparison.h"
#include "rules/engine/proving/hypotheses.h"
#include "rules/engine/proving/lemmas.h"

namespace xqopt::proof {

/// What holds of the items of each term that meets a predicate which calls itself: those of the
/// candidates in rules/proof/invariants.kernel that follow, by induction over its calls.
struct Induction {
  std::vector<const kernel::Definition*> invariants;
  std::set<std::string> lemmas;
  std::vector<Question> answered;
};

Induction induce(const Predicate& predicate, const kernel::Meanings& meanings, const Lemmas& lemmas,
                 NormalForms& forms);

}  // namespace xqopt::proof
