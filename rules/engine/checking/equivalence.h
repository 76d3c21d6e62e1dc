#pragma once

#include "rules/engine/checking/hints.h"
#include "rules/engine/checking/outcome.h"
#include "rules/engine/rewriting/optimizer.h"

// Searching for an input on which two plans differ, and for the firing that is to blame.

namespace xqopt::check {

struct Counterexample {
  Sample sample;
  Comparison comparison;  ///< Its nodes lie in `sample`.
};

/// How many inputs to generate unless the user says otherwise.
inline constexpr size_t kDefaultDocuments = 6000;

struct Search {
  std::optional<Counterexample> found;
  size_t documents = 0;
  size_t with_result = 0;     ///< Those on which both plans gave one.
  size_t skipped_errors = 0;  ///< Those on which only the original raised an error.
  /// If none was found, what the inputs lacked: phrases such as "documents of over 90 nodes".
  std::vector<std::string> not_covered;
};

/// Tries `documents` generated inputs, or fewer if it finds a difference, which it shrinks. It
/// prefers a difference that shows in the serialized results.
Search search_difference(const Plan& original, const Plan& rewritten, const Hints& hints,
                         const DynamicContext& base, uint64_t seed, size_t documents);

/// The difference that the plans have on `sample`, if any, on a shrunk copy of it.
std::optional<Counterexample> shrink_difference(const Runner& original, const Runner& rewritten,
                                                const Sample& sample);

struct Blame {
  const Firing* firing = nullptr;  ///< Null if the translation is at fault.
  Plan plan;
  Comparison comparison;
};

/// The first of the translated plan and the plans after each firing that differs from `reference`.
std::optional<Blame> find_blame(const Runner& reference, const Plan& translated,
                                const std::vector<Firing>& firings, DynamicContext& context,
                                uint64_t step_budget = kStepsOnSample);

/// The sections of a regression case that expects what the original gave.
std::string case_sections(std::string_view query, const Counterexample& example);

}  // namespace xqopt::check
