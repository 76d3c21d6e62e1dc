#include "algebra/bsa/implicit.h"

#include "algebra/bsa/bsa.sig.h"
#include "algebra/facts/type_name.h"

namespace xqopt::bsa {
namespace {

Term type_of_each(const Term& sequence) {
  // Subtypes come after their supertypes, and so are tested first.
  static constexpr std::pair<const char*, Kinds> kTests[] = {
      {"node()", kinds::kOtherNode},   {"document-node()", kinds::kDocument},
      {"element()", kinds::kElement},  {"attribute()", kinds::kAttribute},
      {"text()", kinds::kText},        {"xs:untypedAtomic", kinds::kUntyped},
      {"xs:string", kinds::kString},   {"xs:boolean", kinds::kBoolean},
      {"xs:double", kinds::kFloating}, {"xs:float", kinds::kFloating},
      {"xs:decimal", kinds::kDecimal}, {"xs:integer", kinds::kInteger}};
  const Term item = Term::variable("item");
  Term name = Term::string(short_type_name(kinds::kOtherAtomic));
  for (const auto& [type, kind] : kTests) {
    name =
        op::If(Term::string(short_type_name(kind)), name, op::InstanceOf(Term::word(type), item));
  }
  return op::Return(name, op::For(item, sequence, op::Start()));
}

}  // namespace

Term conjunction(Term::Span conjuncts) {
  if (conjuncts.size() == 1) return conjuncts[0];
  return op::And(conjuncts);
}

Term as_core_step(const Term& step, const Term& input) {
  const Term axis = step.is(op::Axis)         ? step[op::Axis.axis]
                    : step.is(op::Child)      ? Term::word("child")
                    : step.is(op::Descendant) ? Term::word("descendant")
                                              : Term::word("attribute");
  return op::Step(axis, step.operand(param::test), input);
}

Term spelled_out(const Term& term) {
  Term result = term.inputs()[0];
  if (term.is(op::TypeOf)) return type_of_each(result);
  if (term.is(op::Distinct)) return op::Call(Term::word("distinct-values"), {result});
  for (const Term& step : term.statics()) {
    result = op::DocOrder(as_core_step(step, result));
  }
  return result;
}

}  // namespace xqopt::bsa
