#include "algebra/term/scope.h"

#include <algorithm>

namespace xqopt {
namespace {

bool lists(const std::vector<int>& parameters, int parameter) {
  return std::ranges::find(parameters, parameter) != parameters.end();
}

VariableSet bound_for(const Term& parent, const Parameter& parameter) {
  VariableSet bound;
  for (const int seen : parameter.sees) bound = bound | columns_of(parent, seen);
  const std::string& implicit = parent.op().implicit_binder;
  if (parameter.group == Group::Dependent && !implicit.empty()) {
    bound = bound | VariableSet({Term::variable(implicit)});
  }
  return bound;
}

VariableSet free_in(Term::Span terms) {
  if (terms.size() == 1) return terms.front().free_variables();
  std::vector<Term> free;
  for (const Term& term : terms) {
    free.insert(free.end(), term.free_variables().begin(), term.free_variables().end());
  }
  return VariableSet(std::move(free));
}

}  // namespace

bool names_variables(const Parameter& parameter) {
  return parameter.sort->name == sorts::kBinder || parameter.sort->name == sorts::kVariable;
}

VariableSet columns_of(const Term& term, int parameter) {
  const Term::Span operands = operands_of(term, parameter);
  if (names_variables(term.op().parameters[parameter])) {
    return VariableSet({operands.begin(), operands.end()});
  }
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
    const bool binds = term.op().parameters[parameter].sort->name == sorts::kBinder;
    VariableSet& part = binds ? added : passed;
    part = part | columns_of(term, parameter);
  }
  for (const int parameter : term.op().hides) passed = passed - columns_of(term, parameter);
  return passed | added;
}

VariableSet find_free_variables(const Term& term) {
  if (term.is_variable()) return VariableSet({term});
  if (!term.is_apply()) return free_in(term.children());
  const Operator& op = term.op();
  VariableSet free;
  if (!op.implicit_read.empty()) free = VariableSet({Term::variable(op.implicit_read)});
  for (int index = 0; const Parameter& parameter : op.parameters) {
    const Term::Span operands = operands_of(term, index++);
    if (parameter.sort->name == sorts::kBinder) continue;
    // One sibling at a time: their union would be a copy of what may be thousands of columns.
    VariableSet inner = free_in(operands);
    for (const int seen : parameter.sees) inner = inner - columns_of(term, seen);
    if (parameter.group == Group::Dependent && !op.implicit_binder.empty()) {
      inner = inner - VariableSet({Term::variable(op.implicit_binder)});
    }
    free = free | inner;
  }
  return free;
}

VariableSet bound_in(const Term& parent, size_t child) {
  return bound_for(parent, parameter_of(parent, child));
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
      if (op.parameters[added].sort->name == sorts::kBinder)
        wanted = wanted - columns_of(parent, added);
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
