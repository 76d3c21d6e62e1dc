#include "algebra/core/core.sig.h"
#include "algebra/nal/nal.h"
#include "algebra/nal/nal.sig.h"

// The canonical translation: one operator for each clause, and nested blocks left nested.

namespace xqopt::nal {
namespace {

Term negation_of(const Term& condition) { return op::Call(Term::word("not"), {condition}); }

Term some_tuple_meets(const Term& condition, const Term& tuples) {
  return op::Exists(op::Select(condition, tuples));
}

/// `term` gives the operator, and `operands` are its own, already translated.
Term translate_operator(const Term& term, std::vector<Term> operands) {
  // The Core operators that NAL has under another name.
  static const OperatorTable<TypedOperator> kCounterparts = {
      {core::op::Start, op::Singleton}, {core::op::For, op::UnnestMap},
      {core::op::Bind, op::Map},        {core::op::Where, op::Select},
      {core::op::OrderBy, op::Sort},    {core::op::GroupBy, op::GroupBy},
      {core::op::Count, op::Number},    {core::op::Return, op::Return}};

  if (!term.is_apply()) return term;
  if (const TypedOperator* counterpart = kCounterparts.find(term)) {
    return with_operator(term, operator_of(*counterpart), std::move(operands));
  }
  const auto at = [&](TypedOperand operand) { return operands[term.position(operand)]; };
  if (term.is(op::Let)) {
    return op::Return(at(op::Let.body),
                      op::Map(at(op::Let.name), at(op::Let.value), op::Singleton()));
  }
  if (constexpr auto loop = core::op::ForAt; term.is(loop)) {
    // Positions start again for each outer tuple, so the numbering is a dependent block.
    const Term items = op::UnnestMap(at(loop.name), at(loop.items), op::Singleton());
    const Term numbered = op::Number(at(loop.position), items);
    return at(loop.before).is(op::Singleton) ? numbered : op::DJoin(numbered, at(loop.before));
  }
  if (constexpr auto some = core::op::Some; term.is(some)) {
    return some_tuple_meets(at(some.condition), at(some.clauses));
  }
  if (constexpr auto every = core::op::Every; term.is(every)) {
    return negation_of(some_tuple_meets(negation_of(at(every.condition)), at(every.clauses)));
  }
  return term.with_children(operands);
}

}  // namespace

Term translate(const Plan& core, const Signature&) {
  return fold(core.root, translate_operator, core.places.get());
}

}  // namespace xqopt::nal
