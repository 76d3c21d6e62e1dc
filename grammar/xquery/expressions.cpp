// Sequences, branches and operators.

#include <fmt/core.h>

#include "algebra/core/scalar.sig.h"
#include "grammar/xquery/normalizer.h"
#include "runtime/base/stack.h"
#include "runtime/value/characters.h"

namespace xqopt::xquery {
namespace {

/// Operators of one strength, from the weakest.
struct Level {
  std::vector<std::string_view> symbols;
  TypedOperator op;
  std::string_view function;  ///< If `op` is Call.
  enum { Left, Flat, None } associativity;
};

const std::vector<Level>& operator_levels() {
  static const std::vector<Level> levels = {
      {{"or"}, op::Or, "", Level::Flat},
      {{"and"}, op::And, "", Level::Flat},
      {{"=", "!=", "<", "<=", ">", ">=", "eq", "ne", "lt", "le", "gt", "ge", "is", "<<", ">>"},
       op::Compare,
       "",
       Level::None},
      {{"||"}, op::Call, "concat", Level::Flat},
      {{"to"}, op::Call, "op:to", Level::None},
      {{"+", "-"}, op::Arithmetic, "", Level::Left},
      {{"*", "div", "idiv", "mod"}, op::Arithmetic, "", Level::Left},
      {{"union", "|"}, op::Combine, "", Level::Left},
      {{"intersect", "except"}, op::Combine, "", Level::Left},
  };
  return levels;
}

/// The strength of the operator that is child `index` of an operation; -1 past the end.
int level_at(const Syntax& operation, size_t index) {
  if (index >= operation.children.size()) return -1;
  const std::string symbol = lower_case(operation[index].text);
  int strength = 0;
  for (const Level& level : operator_levels()) {
    for (const std::string_view other : level.symbols) {
      if (other == symbol) return strength;
    }
    ++strength;
  }
  return -1;
}

}  // namespace

Term Normalizer::expression(const Syntax& syntax) {
  static const std::unordered_map<std::string_view, Term (Normalizer::*)(const Syntax&)> readers = {
      {"NUMBER", &Normalizer::literal},
      {"STRING", &Normalizer::literal},
      {"DOT", &Normalizer::context_item},
      {"SLASH", &Normalizer::path},
      {"XML_COMMENT", &Normalizer::direct_comment},
      {"XML_INSTRUCTION", &Normalizer::direct_instruction},
      {"sequence", &Normalizer::sequence},
      {"parenthesized", &Normalizer::bracketed},
      {"enclosed", &Normalizer::bracketed},
      {"predicate", &Normalizer::bracketed},
      {"ordering", &Normalizer::passed_through},
      {"extension", &Normalizer::passed_through},
      {"validate", &Normalizer::validate},
      {"flwor", &Normalizer::flwor},
      {"quantified", &Normalizer::quantified},
      {"typeswitch", &Normalizer::typeswitch},
      {"switchExpression", &Normalizer::switch_expression},
      {"conditional", &Normalizer::conditional},
      {"operation", &Normalizer::operation},
      {"operand", &Normalizer::operand},
      {"mapping", &Normalizer::mapping},
      {"path", &Normalizer::path},
      {"axisStep", &Normalizer::axis_step},
      {"filter", &Normalizer::filter},
      {"variable", &Normalizer::variable},
      {"call", &Normalizer::call},
      {"directElement", &Normalizer::direct_element},
      {"computedNode", &Normalizer::computed_node},
  };
  check_stack();
  SourceRange outer = std::exchange(core_.place, context_.range(syntax));
  Term term = (this->*readers.at(syntax.kind))(syntax);
  core_.place = std::move(outer);
  return term;
}

void Normalizer::at(const Syntax& first, const Syntax& last) {
  at(first);
  core_.place.end = context_.range(last).end;
}

std::vector<Term> Normalizer::comma_separated(const Syntax& list, size_t first, size_t past) {
  std::vector<Term> terms;
  for (size_t i = first; i < past; i += 2) terms.push_back(expression(list[i]));
  return terms;
}

Term Normalizer::literal(const Syntax& syntax) {
  if (syntax.is("STRING")) return Term::string(context_.string_value(syntax));
  // Plans write a digit on both sides of the point.
  std::string spelling = lower_case(syntax.text);
  if (const size_t point = spelling.find('.'); point != std::string::npos) {
    if (point + 1 == spelling.size() || spelling[point + 1] == 'e') spelling.insert(point + 1, "0");
    if (point == 0) spelling.insert(0, "0");
  }
  return Term::number(spelling);
}

Term Normalizer::sequence(const Syntax& syntax) {
  return core_.apply(op::Sequence, comma_separated(syntax, 0, syntax.children.size()));
}

Term Normalizer::bracketed(const Syntax& syntax) {
  return syntax.children.size() == 2 ? core_.apply(op::Sequence, {}) : expression(syntax[1]);
}

/// No pragma is known, and the order that `unordered` leaves open is the usual one.
Term Normalizer::passed_through(const Syntax& syntax) {
  for (const Syntax* pragma : syntax.all("PRAGMA")) {
    const std::string_view inside = trim_space(pragma->text.substr(2, pragma->text.size() - 4));
    const Syntax name{"NAME", inside.substr(0, inside.find_first_of(" \t\n"))};
    const bool has_uri = name.text.starts_with("Q{") && name.text.find('}') != name.text.npos;
    if (has_uri ? !is_ncname(name.text.substr(name.text.find('}') + 1)) : !is_qname(name.text)) {
      context_.fail("XPST0003", *pragma, "a pragma starts with a name and a space");
    }
    context_.name(name);
  }
  if (syntax.is("extension") && syntax.last().children.size() == 2) {
    context_.fail("XQST0079", syntax, "the pragma is unknown, and its braces hold no expression");
  }
  return expression(syntax.last());
}

Term Normalizer::validate(const Syntax& syntax) {
  refuse("schema validation", context_.range(syntax[0]), "XQST0075");
}

Term Normalizer::conditional(const Syntax& syntax) {
  Term condition = expression(syntax[2]);
  Term then = expression(syntax[5]);
  return core_.branch(std::move(condition), std::move(then), expression(syntax.last()));
}

Term Normalizer::typeswitch(const Syntax& syntax) {
  const Term value = expression(syntax[2]);
  const Term subject = value.is_variable() ? value : core_.fresh("value", core_.shape(value));
  std::vector<std::pair<Term, Term>> cases;  // Each test with its result.
  for (const Syntax& branch : std::span(syntax.children).subspan(4)) {
    at(branch);
    const Syntax* type = branch.find("sequenceType");
    Term test = type != nullptr
                    ? core_.checked(op::InstanceOf, context_.sequence_type(*type), subject)
                    : Term();
    const size_t outer = bound_.size();
    if (branch[1].is("variable")) bind_as(variable_name(branch[1]), subject);
    cases.emplace_back(std::move(test), expression(branch.last()));
    unbind_to(outer);
  }
  at(syntax);
  Term result = cases.back().second;
  for (auto next = cases.rbegin() + 1; next != cases.rend(); ++next) {
    result = core_.branch(next->first, next->second, result);
  }
  return subject == value ? result : core_.let(subject, value, result);
}

Term Normalizer::switch_expression(const Syntax& syntax) {
  const Term value = expression(syntax[2]);
  const Term subject = value.is_variable() ? value : core_.fresh("value");
  std::vector<std::pair<Term, Term>> cases;  // Each operand with its result.
  for (const Syntax* branch : syntax.all("switchCase")) {
    std::vector<Term> tests;
    for (size_t i = 1; i + 2 < branch->children.size(); i += 2) {
      at((*branch)[i]);
      tests.push_back(core_.call("op:switch-match", {subject, expression((*branch)[i])}));
    }
    // Not an Or, which rules may reorder: no operand after the first match may raise an error.
    Term test = tests.back();
    for (auto next = tests.rbegin() + 1; next != tests.rend(); ++next) {
      test = core_.branch(*next, core_.call("true", {}), test);
    }
    cases.emplace_back(test, expression(branch->last()));
  }
  at(syntax);
  Term result = expression(syntax.last());
  for (auto next = cases.rbegin(); next != cases.rend(); ++next) {
    result = core_.branch(next->first, next->second, result);
  }
  return subject == value ? result : core_.let(subject, value, result);
}

Term Normalizer::operation(const Syntax& syntax) {
  size_t next = 0;
  return operation_from(syntax, next, 0);
}

/// Precedence climbing: reads from child `next` on, as far as operators are at least `weakest`.
Term Normalizer::operation_from(const Syntax& syntax, size_t& next, int weakest) {
  const Syntax& first = syntax[next++];
  Term left = expression(first);
  for (int strength = level_at(syntax, next); strength >= weakest;
       strength = level_at(syntax, next)) {
    const Level& level = operator_levels()[strength];
    const std::string symbol = lower_case(syntax[next].text);
    std::vector<Term> operands{std::move(left)};
    do {
      ++next;
      operands.push_back(operation_from(syntax, next, strength + 1));
    } while (level.associativity == Level::Flat && level_at(syntax, next) == strength);
    if (level.associativity == Level::None && level_at(syntax, next) == strength) {
      context_.fail(
          "XPST0003", syntax[next],
          fmt::format("'{}' cannot follow '{}' without parentheses", syntax[next].text, symbol));
    }
    at(first, syntax[next - 1]);
    if (level.op == op::And || level.op == op::Or) {
      left = core_.make(level.op, {}, std::move(operands), {});
    } else {
      const std::string_view word = symbol == "|" ? std::string_view("union") : symbol;
      left =
          core_.apply(level.op, level.op == op::Call ? level.function : word, std::move(operands));
    }
  }
  return left;
}

Term Normalizer::operand(const Syntax& syntax) {
  size_t main = 0;
  while (syntax[main].is("PLUS") || syntax[main].is("MINUS")) ++main;
  Term value = expression(syntax[main]);
  for (size_t sign = main; sign-- > 0;) {
    at(syntax[sign], syntax[main]);
    value = core_.call(syntax[sign].is("MINUS") ? "op:negate" : "op:plus", {value});
  }
  for (const Syntax& suffix : std::span(syntax.children).subspan(main + 1)) {
    at(syntax[0], suffix);
    if (suffix.is("arrow")) {
      at(suffix.last());
      value = call_with(suffix.last(), {value});
    } else if (suffix.is("cast")) {
      value = cast(context_.single_type(suffix.last()), value);
    } else if (suffix.is("castable")) {
      value = castable(context_.single_type(suffix.last()), value);
    } else {
      value = core_.checked(
          suffix.is("treat") ? TypedOperator(op::Treat) : TypedOperator(op::InstanceOf),
          context_.sequence_type(suffix.last()), value);
    }
  }
  return value;
}

// A cast to xs:QName depends on the namespaces in scope, of which Cast knows only the predeclared.
Term Normalizer::cast(const Term& type, Term value) {
  if (!type.text().starts_with("xs:QName")) return core_.checked(op::Cast, type, value);
  if (value.kind() == Term::Kind::String && is_qname(trim_space(value.text()))) {
    const Name name = resolve_name(trim_space(value.text()), context_.namespaces, true);
    if (name && (name.prefix().empty() || !name.uri().empty())) {
      return core_.call("QName", {Term::string(name.uri()), Term::string(name.lexical())});
    }
  }
  if (!context_.has_only_predeclared_namespaces()) {
    value =
        core_.call("op:cast-qname", {value, core_.apply(op::Sequence, context_.namespace_terms())});
  }
  return core_.checked(op::Cast, type, value);
}

Term Normalizer::castable(const Term& type, Term value) {
  if (!type.text().starts_with("xs:QName") || context_.has_only_predeclared_namespaces()) {
    return core_.checked(op::Castable, type, value);
  }
  const Term namespaces = core_.apply(op::Sequence, context_.namespace_terms());
  if (type.text().ends_with('?')) return core_.call("op:castable-qname", {value, namespaces});
  const Term subject = core_.fresh("value");
  const Term test = core_.make(
      op::And, {},
      {core_.call("exists", {subject}), core_.call("op:castable-qname", {subject, namespaces})},
      {});
  return core_.let(subject, value, test);
}

}  // namespace xqopt::xquery
