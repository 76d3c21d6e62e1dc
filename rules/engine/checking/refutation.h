#pragma once

#include "rules/engine/checking/firings.h"
#include "rules/engine/checking/outcome.h"

// From the instance on which a rule went wrong to a small counterexample that a person can read.

namespace xqopt::check {

/// The budget of one run of an instance. Most take a few hundred steps.
inline constexpr uint64_t kStepsOnInstance = 20'000;

struct Refutation {
  std::string summary;  ///< The kind of difference.
  std::string details;  ///< The plan, the firing, the documents and both results.
};

/// Shrinks the plan and the sample for as long as `trigger` makes the same kind of `difference`
/// somewhere in it. That is None for a firing that the engine rejects. `as_written` fires the rule
/// with its `prefer` guards, which `trigger` lacks.
Refutation explain_refutation(const Instance& found, Sample sample, Difference difference,
                              const Trigger& trigger, const Trigger& as_written);

/// `term` under a label, in lines that are indented to its end.
std::string labelled(std::string_view label, const Term& term);

}  // namespace xqopt::check
