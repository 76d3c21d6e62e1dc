#include "algebra/bsa/implicit.h"

#include "algebra/facts/type_name.h"
#include "grammar/notation/signature_reader.h"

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
    name = make("If", {}, {Term::string(short_type_name(kind)), name},
                {make("InstanceOf", {Term::word(type)}, {}, {item})});
  }
  return make("Return", {}, {name}, {make("For", {item}, {sequence}, {make("Start", {}, {}, {})})});
}

}  // namespace

Term make(std::string_view op, std::vector<Term> statics, std::vector<Term> dependents,
          std::vector<Term> inputs) {
  return shipped_signature("bsa")->make(op, std::move(statics), std::move(dependents),
                                        std::move(inputs));
}

Term conjunction(Term::Span conjuncts) {
  if (conjuncts.size() == 1) return conjuncts[0];
  return make("And", {}, {conjuncts.begin(), conjuncts.end()}, {});
}

Term as_core_step(const Term& step, const Term& input) {
  const Term axis = step.is("Axis")         ? step[0]
                    : step.is("Child")      ? Term::word("child")
                    : step.is("Descendant") ? Term::word("descendant")
                                            : Term::word("attribute");
  return make("Step", {axis, step.operand("test")}, {}, {input});
}

Term spelled_out(const Term& term) {
  Term result = term.inputs()[0];
  if (term.is("TypeOf")) return type_of_each(result);
  if (term.is("Distinct")) return make("Call", {Term::word("distinct-values")}, {}, {result});
  for (const Term& step : term.statics()) {
    result = make("DocOrder", {}, {}, {as_core_step(step, result)});
  }
  return result;
}

}  // namespace xqopt::bsa
