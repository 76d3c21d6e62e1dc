#include "grammar/xquery/core_builder.h"

#include <algorithm>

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

bool is_one_of(const Term& term, std::initializer_list<std::string_view> operators) {
  return std::ranges::any_of(operators, [&](std::string_view name) { return term.is(name); });
}

}  // namespace

Shape Shape::of_type(const Term& type) {
  return type ? shape_of_type(SequenceType::parse(type.text())) : Shape{};
}

CoreBuilder::CoreBuilder() : plan_{shipped_signature("core")} {
  names_.reserve(Term::variable("IN"));  // RSF's name for the context item.
}

Term CoreBuilder::make(std::string_view op, std::vector<Term> statics, std::vector<Term> dependents,
                       std::vector<Term> inputs) {
  Term term = located_at(place, [&] {
    return plan_.signature->make(op, std::move(statics), std::move(dependents), std::move(inputs));
  });
  plan_.places->note(term, place);
  return term;
}

Term CoreBuilder::apply(std::string_view op, std::string_view word, std::vector<Term> inputs) {
  return make(op, {Term::word(word)}, {}, std::move(inputs));
}

Term CoreBuilder::apply(std::string_view op, std::vector<Term> inputs) {
  return make(op, {}, {}, std::move(inputs));
}

Term CoreBuilder::call(std::string_view function, std::vector<Term> arguments) {
  return apply("Call", function, std::move(arguments));
}

Term CoreBuilder::let(Term variable, Term value, Term body) {
  return make("Let", {std::move(variable)}, {std::move(body)}, {std::move(value)});
}

Term CoreBuilder::branch(Term condition, Term then, Term otherwise) {
  return make("If", {}, {std::move(then), std::move(otherwise)}, {std::move(condition)});
}

Term CoreBuilder::checked(std::string_view op, const Term& type, Term value) {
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
  if (is_one_of(term, {"Step", "Root", "Combine"}) || term.op().has_trait("constructs")) {
    return {Kind::Node, false};
  }
  if (is_one_of(term, {"Compare", "And", "Or", "Some", "Every", "Castable", "InstanceOf"})) {
    return {Kind::NoNumber, false};
  }
  if (is_one_of(term, {"Cast", "Treat", "Assert", "Coerce"})) return Shape::of_type(term[0]);
  if (term.is("Let")) return shape(term.dependents()[0]);
  if (is_one_of(term, {"If", "Return"})) return common_shape(term.dependents());
  if (is_one_of(term, {"Sequence", "DocOrder"})) return common_shape(term.inputs());
  if (term.is("Arithmetic")) {
    const Shape left = shape(term[1]);
    const Shape right = shape(term[2]);
    if (left.kind != Kind::Number || right.kind != Kind::Number) return {};
    return {Kind::Number, left.single && right.single};
  }
  if (!term.is("Call")) return {};
  for (const char* keeps_items : {"reverse", "subsequence", "remove", "head", "tail", "unordered",
                                  "zero-or-one", "one-or-more", "exactly-one"}) {
    if (term[0].text() == keeps_items) return common_shape(term.inputs().first(1));
  }
  const Builtin* builtin = find_builtin(term[0].text(), term.inputs().size());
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
