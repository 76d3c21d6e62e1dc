#pragma once

#include <optional>
#include <string>
#include <unordered_map>

#include "algebra/facts/occurrence.h"
#include "algebra/kernel/interpreter.h"

namespace xqopt::check {

/// Asserts what algebra/facts infers of each term of a plan against what the term gives, while the
/// reference runs it. What a fact means is the text of rules/proof/guards.kernel, on which the
/// prover relies too.
class FactCheck {
 public:
  explicit FactCheck(const Plan& plan);
  /// `inference` in place of the algebra's own.
  FactCheck(const Plan& plan, const Inference& inference);

  /// A fact that is false on this input, with its term and the value. Nothing if there is none.
  std::optional<std::string> find_false_fact(DynamicContext& context, uint64_t step_budget) const;

 private:
  class Run;

  Plan plan_;
  Analysis analysis_;
  /// Equal terms are one term, so a term has the facts of each context in which it occurs.
  std::unordered_map<Term, std::vector<const Facts*>> facts_;
};

}  // namespace xqopt::check
