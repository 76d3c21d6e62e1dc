#include "algebra/rel/shapes.h"

#include "algebra/rel/rel.sig.h"
#include "algebra/term/dag.h"
#include "runtime/base/error.h"

namespace xqopt::rel {
namespace {

/// A column that is read by name must be in every input that its parameter sees.
void check_named_columns(const Term& term) {
  for (size_t i = 0; i < term.children().size(); ++i) {
    const Parameter& parameter = parameter_of(term, i);
    if (!parameter.sort->is_variable()) continue;
    for (const int seen : parameter.sees) {
      for (const Term& input : operands_of(term, seen)) {
        if (input.columns().contains(term[i])) continue;
        raise("XPST0008", term.op().name + " reads column $" + term[i].text() +
                              ", which its input " + input.op().name + " lacks");
      }
    }
  }
}

/// An operator's contents are looked up by no keys but those that it lists.
void check_content_keys(const Term& term) {
  for (const Term& input : term.inputs()) {
    if (input.is(op::Content) &&
        !set_of(term.operands(param::keys)).includes(set_of(input[op::Content.keys]))) {
      raise("XPST0008", term.op().name + " must list all the keys of its contents");
    }
  }
}

}  // namespace

bool is_call(const Term& term, std::string_view function, size_t arity) {
  return term.is(op::Call) && term[op::Call.function].text() == function &&
         term.inputs().size() == arity;
}

Term added_value(const Term& term) {
  const Term& operand = term.dependents().front();
  if (term.is(op::Convert)) return op::Cast(term[op::Convert.type], operand);
  if (term.is(op::DocAccess)) return op::Call(Term::word("data"), {operand});
  return operand;
}

Term::Span join_keys(const Term& term) {
  return term.is(op::Cross) ? Term::Span() : term.operands(param::keys);
}

std::vector<Term> tables_read(const Term& term) {
  std::vector<Term> tables;
  for (const Term& input : term.inputs()) {
    tables.push_back(input.is(op::Content) ? input[op::Content.input] : input);
  }
  return tables;
}

Readers::Readers(const Term& root) : needed_(needed_by_parents(root)) {
  for (const Term& term : operands_first(root)) {
    if (term.is(op::Content)) check_named_columns(term);
    if (term != root && sort_name(term) != "table") continue;
    check_named_columns(term);
    check_content_keys(term);
    for (const Term& table : tables_read(term)) ++reads_[table];
  }
}

}  // namespace xqopt::rel
