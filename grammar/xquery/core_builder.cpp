#include "grammar/xquery/core_builder.h"

#include <algorithm>

#include "algebra/core/core.sig.h"
#include "grammar/notation/signature_reader.h"
#include "runtime/base/error.h"
#include "runtime/base/stack.h"
#include "runtime/function/library.h"

namespace xqopt::xquery {
namespace {

Shape shape_of_type(const SequenceType& type) {
  const bool single = !type.allows_empty && !type.allows_many;
  switch (type.kind) {
    case SequenceType::Kind::Empty: return {Shape::Kind::Node, false};
    case SequenceType::Kind::Node: return {Shape::Kind::Node, single};
    case SequenceType::Kind::AnyItem: return {Shape::Kind::Any, single};
    case SequenceType::Kind::Atomic: break;
  }
  if (type.atomic == Type::AnyAtomic) return {Shape::Kind::Any, single};
  const bool number = is_numeric(type.atomic) || type.atomic == Type::Numeric;
  return {number ? Shape::Kind::Number : Shape::Kind::NoNumber, single};
}

}  // namespace

Shape Shape::of_type(const Term& type) {
  return type ? shape_of_type(SequenceType::parse(type.text())) : Shape{};
}

CoreBuilder::CoreBuilder() : plan_{shipped_signature("core")} {
  names_.reserve(Term::variable("IN"));  // RSF's name for the context item.
}

Term CoreBuilder::make(const TypedOperator& op, std::vector<Term> statics,
                       std::vector<Term> dependents, std::vector<Term> inputs) {
  Term term = located_at(place, [&] {
    return xqopt::make(op, std::move(statics), std::move(dependents), std::move(inputs));
  });
  plan_.places->note(term, place);
  return term;
}

Term CoreBuilder::apply(const TypedOperator& op, std::string_view word, std::vector<Term> inputs) {
  return make(op, {Term::word(word)}, {}, std::move(inputs));
}

Term CoreBuilder::apply(const TypedOperator& op, std::vector<Term> inputs) {
  return make(op, {}, {}, std::move(inputs));
}

Term CoreBuilder::call(std::string_view function, std::vector<Term> arguments) {
  return apply(op::Call, function, std::move(arguments));
}

Term CoreBuilder::let(Term variable, Term value, Term body) {
  return make(op::Let, {std::move(variable)}, {std::move(body)}, {std::move(value)});
}

Term CoreBuilder::branch(Term condition, Term then, Term otherwise) {
  return make(op::If, {}, {std::move(then), std::move(otherwise)}, {std::move(condition)});
}

Term CoreBuilder::checked(const TypedOperator& op, const Term& type, Term value) {
  return type ? make(op, {type}, {}, {std::move(value)}) : value;
}

Term CoreBuilder::declared(std::string_view name, Shape shape) {
  return fresh((names_focus(Term::variable(name)) ? "var-" : "") + std::string(name), shape);
}

Term CoreBuilder::fresh(std::string_view hint, Shape shape) {
  Term variable = names_.fresh(hint);
  set_shape(variable, shape);
  return variable;
}

Shape CoreBuilder::shape(const Term& term) {
  if (const auto known = shapes_.find(term); known != shapes_.end()) return known->second;
  check_stack();
  const Shape derived = derive_shape(term);
  set_shape(term, derived);
  return derived;
}

Shape CoreBuilder::derive_shape(const Term& term) {
  using Kind = Shape::Kind;
  if (term.kind() == Term::Kind::Number) return kOneNumber;
  if (term.kind() == Term::Kind::String) return {Kind::NoNumber, true};
  if (!term.is_apply()) return {};
  if (term.is_any(op::Step, op::Root, op::Combine) || term.op().has_trait("constructs")) {
    return {Kind::Node, false};
  }
  if (term.is_any(op::Compare, op::And, op::Or, core::op::Some, core::op::Every, op::Castable,
                  op::InstanceOf)) {
    return {Kind::NoNumber, false};
  }
  if (term.is_any(op::Cast, op::Treat, op::Assert, op::Coerce)) {
    return Shape::of_type(term.operand(param::type));
  }
  if (term.is(op::Let)) return shape(term[op::Let.body]);
  if (term.is_any(op::If, core::op::Return)) return common_shape(term.dependents());
  if (term.is_any(op::Sequence, op::DocOrder)) return common_shape(term.inputs());
  if (term.is(op::Arithmetic)) {
    const Shape left = shape(term.operand(param::left));
    const Shape right = shape(term.operand(param::right));
    if (left.kind != Kind::Number || right.kind != Kind::Number) return {};
    return {Kind::Number, left.single && right.single};
  }
  if (!term.is(op::Call)) return {};
  for (const char* keeps_items : {"reverse", "subsequence", "remove", "head", "tail", "unordered",
                                  "zero-or-one", "one-or-more", "exactly-one"}) {
    if (term[op::Call.function].text() == keeps_items) return common_shape(term.inputs().first(1));
  }
  const Builtin* builtin = find_builtin(term[op::Call.function].text(), term.inputs().size());
  return builtin != nullptr ? shape_of_type(builtin->result) : Shape{};
}

Shape CoreBuilder::common_shape(Term::Span terms) {
  using Kind = Shape::Kind;
  bool numbers = false;
  Kind others = Kind::Node;
  size_t other_count = 0;
  for (const Term& term : terms) {
    const Kind kind = shape(term).kind;
    if (kind == Kind::Number) {
      numbers = true;
    } else {
      others = std::max(others, kind);
      ++other_count;
    }
  }
  if (!numbers) return {others, false};
  return {other_count == 0 ? Kind::Number : Kind::Any, false};
}

}  // namespace xqopt::xquery
