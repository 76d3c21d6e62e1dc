#pragma once

#include "rules/engine/proving/symbolic.h"

namespace xqopt::proof {

/// The text in rules/proof/: what the guards mean, and what the prover knows of XQuery's values.
struct Lemmas {
  /// Reads it into `meanings`.
  explicit Lemmas(kernel::Meanings& meanings);

  std::vector<const kernel::Definition*> statements;
  std::vector<const kernel::Definition*> invariants;  ///< The candidates for an induction.
  Models models;

  /// Gives each statement to `forms.theory` as a formula.
  void teach(NormalForms& forms, const kernel::Meanings& meanings) const;
};

}  // namespace xqopt::proof
