#include "algebra/rel/shapes.h"

#include "grammar/notation/signature_reader.h"

namespace xqopt::rel {

Term added_value(const Term& term) {
  static const std::shared_ptr<const Signature> signature = shipped_signature("rel");
  const Term& operand = term.dependents().front();
  if (term.is("Convert")) return signature->make("Cast", {term.operand("type")}, {}, {operand});
  if (term.is("DocAccess")) return signature->make("Call", {Term::word("data")}, {}, {operand});
  return operand;
}

Term::Span join_keys(const Term& term) {
  return term.is("Cross") ? Term::Span() : term.operands("keys");
}

}  // namespace xqopt::rel
