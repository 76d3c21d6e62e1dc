#include "algebra/facts/recursion.h"

#include "algebra/core/scalar.sig.h"
#include "algebra/term/plan.h"

namespace xqopt {

Term variable_read_by(const Term& term) {
  if (term.is_variable()) return term;
  // RSF is built on this library, so its operator is known here only by name.
  return term.is("TupleAccess") && term.inputs()[0].is("IN") ? term[0] : Term();
}

VariableSet changing_parameters(const Term& function) {
  const Term::Span parameters = function[op::Function.parameters];
  VariableSet changing;
  for_each_subterm(function[op::Function.body], [&](const Term& call) {
    if (!call.is(op::Apply) || call[op::Apply.name] != function[op::Function.name] ||
        call.inputs().size() != parameters.size()) {
      return;
    }
    for (size_t i = 0; i < parameters.size(); ++i) {
      const Term& argument = call.inputs()[i];
      if (is_plain_read(argument) || argument.free_variables().empty()) continue;
      changing = changing | VariableSet::of(parameters[i]);
    }
  });
  return changing;
}

}  // namespace xqopt
