#pragma once

#include <optional>

#include "algebra/cost/sample.h"
#include "algebra/eval/evaluate.h"
#include "runtime/function/context.h"

// Running one operator on samples, with the algebra's own evaluator.

namespace xqopt::cost {

struct Probe {
  Term term;
  /// Inputs of `term`, or of its operands, that do not run: the rows of a sample take their place.
  std::vector<std::pair<Term, SamplePtr>> inputs;
  /// The term is evaluated once for each of these rows, with their columns as its variables.
  SamplePtr surroundings;
  Term module;  ///< The Module around the term, if there is one.
  uint64_t steps = 0;
  /// How many rows of the result to keep at most. Items are kept as one column, `value_name`.
  size_t rows_kept = 0;
  Term value_name;
  bool is_profiled = false;
  bool runs_inputs =
      false;  ///< `inputs` may also lie further down, below operators with one input.
};

struct ProbeResult {
  enum class End : uint8_t { Done, OutOfSteps, Failed };

  End end = End::Done;
  double rows = 0;  ///< Of all evaluations together.
  Sample kept;
  Profile profile;  ///< Of the operands.
};

class Prober {
 public:
  explicit Prober(const Signature& signature);

  /// Whether `term` gives tuples or the rows of a table.
  bool gives_rows(const Term& term) const;
  ProbeResult run(const Probe& probe, DynamicContext& context);

 private:
  const Operator& helper(const TypedOperator& kind, const std::shared_ptr<const Sort>& sort);
  Term with_samples(const Term& term, const Probe& probe);

  Evaluators evaluators_;
  std::vector<std::shared_ptr<const Sort>> row_sorts_;
  Signature helpers_;
};

}  // namespace xqopt::cost
