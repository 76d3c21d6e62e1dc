#include "algebra/eval/evaluators.h"

#include "algebra/eval/scalar.h"

namespace xqopt {

Evaluators::Evaluators() {
  eval::add_control_evaluators(*this);
  eval::add_value_evaluators(*this);
  eval::add_call_evaluators(*this);
  eval::add_module_evaluators(*this);
  eval::add_path_evaluators(*this);
  eval::add_constructor_evaluators(*this);
  eval::add_position_evaluators(*this);
  eval::add_index_evaluators(*this);
}

void Evaluators::add_items(const TypedOperator& op, CompileItems compile) {
  entries_[op.key] = {.items = compile};
}

void Evaluators::add_tuples(const TypedOperator& op, CompileTuples compile) {
  entries_[op.key] = {.tuples = compile};
}

void Evaluators::add_other(const TypedOperator& op, CompileOther compile) {
  entries_[op.key] = {.other = compile};
}

const Evaluators::Entry* Evaluators::find(const Operator& op) const {
  const auto found = entries_.find(op.key);
  return found == entries_.end() ? nullptr : &found->second;
}

}  // namespace xqopt
