#include "algebra/term/scope.h"

#include <algorithm>

namespace xqopt {
namespace {

bool lists(const std::vector<int>& parameters, int parameter) {
  return std::ranges::find(parameters, parameter) != parameters.end();
}

/// The variable that an operator binds or reads without naming it, if there is one.
VariableSet implicit_variable(const std::string& name) {
  return name.empty() ? VariableSet() : Term::variable(name).free_variables();
}

VariableSet free_in(Term::Span terms) {
  VariableSet free;
  for (const Term& term : terms) free = free | term.free_variables();
  return free;
}

}  // namespace

bool names_variables(const Parameter& parameter) {
  return parameter.sort->is_binder() || parameter.sort->is_variable();
}

bool names_focus(const Term& variable) {
  const std::string& name = variable.text();
  return name.starts_with("dot") && name.find_first_not_of("_0123456789", 3) == std::string::npos;
}

VariableSet columns_of(const Term& term, int parameter) {
  const Term::Span operands = operands_of(term, parameter);
  if (names_variables(term.op().parameters[parameter])) return free_in(operands);
  VariableSet columns;
  for (const Term& operand : operands) columns = columns | operand.columns();
  return columns;
}

VariableSet find_columns(const Term& term) {
  VariableSet passed;
  if (term.is_list()) {
    for (const Term& item : term.children()) passed = passed | item.columns();
  }
  if (!term.is_apply()) return passed;
  VariableSet added;
  for (const int parameter : term.op().columns) {
    const bool binds = term.op().parameters[parameter].sort->is_binder();
    VariableSet& part = binds ? added : passed;
    part = part | columns_of(term, parameter);
  }
  for (const int parameter : term.op().hides) passed = passed - columns_of(term, parameter);
  return passed | added;
}

VariableSet find_free_variables(const Term& term) {
  if (term.is_variable()) return VariableSet::of(term);
  if (!term.is_apply()) return free_in(term.children());
  const Operator& op = term.op();
  VariableSet free = implicit_variable(op.implicit_read);
  for (int index = 0; const Parameter& parameter : op.parameters) {
    const Term::Span operands = operands_of(term, index++);
    if (parameter.sort->is_binder()) continue;
    // One sibling at a time, which is cheaper than making their union.
    VariableSet inner = free_in(operands);
    if (inner.empty()) continue;
    for (const int seen : parameter.sees) inner = inner - columns_of(term, seen);
    if (parameter.group == Group::Dependent) inner = inner - implicit_variable(op.implicit_binder);
    free = free | inner;
  }
  return free;
}

VariableSet bound_in(const Term& parent, size_t child) {
  const Parameter& parameter = parameter_of(parent, child);
  VariableSet bound;
  for (const int seen : parameter.sees) bound = bound | columns_of(parent, seen);
  if (parameter.group != Group::Dependent) return bound;
  return bound | implicit_variable(parent.op().implicit_binder);
}

VariableSet needed_in(const Term& parent, size_t child, const VariableSet& needed) {
  const Operator& op = parent.op();
  const Parameter& parameter = parameter_of(parent, child);
  const auto index = static_cast<int>(&parameter - op.parameters.data());
  VariableSet wanted;
  if (lists(op.columns, index)) {
    // A name that the operator binds itself is not looked up further down.
    wanted = needed;
    for (const int added : op.columns) {
      if (op.parameters[added].sort->is_binder()) wanted = wanted - columns_of(parent, added);
    }
  }
  if (parameter.read_whole) wanted = wanted | parent[child].columns();
  for (int reader = 0; reader < static_cast<int>(op.parameters.size()); ++reader) {
    if (lists(op.parameters[reader].sees, index)) {
      wanted = wanted | free_in(operands_of(parent, reader));
    }
  }
  return wanted;
}

}  // namespace xqopt
