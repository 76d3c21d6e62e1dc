#pragma once

#include "rules/engine/checking/corpus.h"

// The search for a counterexample to one rule.

namespace xqopt::check {

struct CheckOptions {
  uint64_t seed = 1;
  size_t instances = 400;  ///< Scales the search, which tries several times as many.
  bool explains = true;    ///< Whether to shrink and describe a counterexample.
  /// For a mutant, the rule that it was made from. What refutes that too does not count.
  const Rule* original = nullptr;
};

struct RuleVerdict {
  enum class Kind : uint8_t { Passed, Refuted, Untested };

  Kind kind = Kind::Untested;
  size_t documents = 0;       ///< Runs in which both sides gave a result.
  bool skips_errors = false;  ///< Some plan raised an error before the rule fired, and none after.
  /// Those on which the rule fired and both sides gave a result.
  std::vector<Instance> instances;
  /// For a rule that passed, what no such instance had: phrases such as "durations".
  std::vector<std::string> not_covered;
  std::string summary;  ///< The kind of difference, or why it is untested.
  std::string details;
};

/// `rule` is checked without its `prefer` guards.
RuleVerdict check_rule(const Rule& rule, const std::shared_ptr<const Signature>& signature,
                       const Corpus& corpus, const CheckOptions& options);

}  // namespace xqopt::check
