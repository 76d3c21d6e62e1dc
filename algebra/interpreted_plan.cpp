#include "algebra/interpreted_plan.h"

#include "algebra/kernel/interpreter.h"

namespace xqopt {
namespace {

/// The interpreter also counts each operator and each call of a function of the kernel.
constexpr uint64_t kStepsForOneCompiled = 20;

void keep_profile(Profile& profile, kernel::ReferenceOptions& options) {
  options.on_start = [&profile](const Term& term) {
    if (term.is_apply()) profile[term].start_clock();
  };
  options.on_evaluation = [&profile](const Term& term, const kernel::Evaluation& evaluation) {
    if (!term.is_apply()) return;
    OperatorProfile& own = profile[term];
    own.stop_clock();
    ++own.calls;
    own.rows += evaluation.value != nullptr ? evaluation.value->size() : 0;
  };
}

}  // namespace

CompiledPlan interpreted_plan(const Plan& plan, EvaluationOptions options) {
  kernel::ReferenceOptions reference{.eager = options.eager};
  if (options.step_budget < UINT64_MAX / kStepsForOneCompiled) {
    reference.step_budget = options.step_budget * kStepsForOneCompiled;
  }
  reference.progress = std::move(options.progress);
  if (options.profile != nullptr) keep_profile(*options.profile, reference);
  return CompiledPlan([plan, reference](DynamicContext& context) {
    return kernel::Interpreter(kernel::meanings_of(*plan.signature), context, reference).run(plan);
  });
}

}  // namespace xqopt
