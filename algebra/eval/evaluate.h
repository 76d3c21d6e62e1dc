#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "algebra/eval/evaluators.h"
#include "algebra/eval/profile.h"
#include "algebra/term/plan.h"
#include "runtime/value/sequence.h"

namespace xqopt {

struct DynamicContext;

namespace eval {
struct Program;
}

/// Calls of declared functions that nest deeper are a LimitError.
inline constexpr uint32_t kDeepestCall = 100'000;
/// A plan with more operators, counting a shared subplan at each use, is a LimitError.
inline constexpr uint32_t kLargestRunnablePlan = 5'000'000;

struct EvaluationOptions {
  /// Takes none of the short cuts that XQuery leaves open, so the run raises an error if any lawful
  /// evaluation may: all operands of And and Or, all tuples of a quantifier, all pairs of a join
  /// or a general comparison.
  bool eager = false;
  /// A run of more steps is a LimitError. A step is a tuple, a call, or an item or node made.
  uint64_t step_budget = UINT64_MAX;
  /// Each run adds its measurements here. It must outlast the compiled plan.
  Profile* profile = nullptr;
  /// Called now and then with the number of steps so far. It may throw a LimitError.
  std::function<void(uint64_t steps)> progress;
};

/// A plan that is ready to run, any number of times.
///
///     Evaluators evaluators;
///     nal::add_evaluators(evaluators);
///     const CompiledPlan compiled(plan, evaluators);
///     Heap heap;
///     const Heap::Scope scope(heap);
///     const Sequence result = compiled.run(context);
class CompiledPlan {
 public:
  /// Throws an Error for an unknown function, a free variable, or a malformed name or type.
  CompiledPlan(const Plan& plan, const Evaluators& evaluators, EvaluationOptions options = {});
  /// A plan that something else runs, such as the interpreter of meanings.
  explicit CompiledPlan(std::function<Sequence(DynamicContext&)> run) : run_(std::move(run)) {}

  /// The result lives as long as the current Heap and the documents of `context`.
  Sequence run(DynamicContext& context) const;

 private:
  std::shared_ptr<const eval::Program> program_;
  std::function<Sequence(DynamicContext&)> run_;
};

}  // namespace xqopt
