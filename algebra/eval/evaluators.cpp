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
}

void Evaluators::add_items(std::string_view name, CompileItems compile) {
  add(name, {.sort = std::string(sorts::kItems), .items = compile});
}

void Evaluators::add_tuples(std::string_view name, std::string_view sort, CompileTuples compile) {
  add(name, {.sort = std::string(sort), .tuples = compile});
}

void Evaluators::add_other(std::string_view name, std::string_view sort, CompileOther compile) {
  add(name, {.sort = std::string(sort), .other = compile});
}

void Evaluators::add(std::string_view name, Entry entry) {
  std::vector<Entry>& entries = entries_[std::string(name)];
  entries.insert(entries.begin(), std::move(entry));
}

const Evaluators::Entry* Evaluators::find(const Operator& op) const {
  const auto named = entries_.find(op.name);
  if (named == entries_.end()) return nullptr;
  for (const Entry& entry : named->second) {
    if (entry.sort == op.sort->name) return &entry;
  }
  return nullptr;
}

}  // namespace xqopt
