#include "algebra/eval/evaluate.h"

#include <new>

#include "algebra/eval/compiler.h"

namespace xqopt {

CompiledPlan::CompiledPlan(const Plan& plan, const Evaluators& evaluators,
                           EvaluationOptions options) {
  auto program = std::make_shared<eval::Program>();
  program->plan = plan;
  program->options = std::move(options);
  eval::Compiler::compile(*program, evaluators);
  program_ = std::move(program);
}

Sequence CompiledPlan::run(DynamicContext& context) const {
  if (run_) return run_(context);
  Heap::current().keep(program_);  // The result may point to the text of literals.
  eval::Run run(context, program_->options, *program_->plan.places);
  eval::LocalArray<eval::Binding, 32> slots(program_->frame_size);
  eval::Frame frame{run, slots.data(), nullptr};
  Sequence result;
  try {
    program_->root->append(frame, result);
  } catch (const std::bad_alloc&) {
    throw LimitError("the run needs more memory than there is");
  }
  return result;
}

}  // namespace xqopt
