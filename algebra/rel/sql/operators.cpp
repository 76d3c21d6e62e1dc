// Comparisons and arithmetic, and the way from a term to its operator.
#include <fmt/core.h>

#include <algorithm>

#include "algebra/facts/literal_type.h"
#include "algebra/rel/rel.sig.h"
#include "algebra/rel/sql/scalars.h"
#include "runtime/base/stack.h"
#include "runtime/value/cast.h"

namespace xqopt::sql {
namespace {

const char* sql_symbol(Relation relation) {
  constexpr const char* kSymbols[] = {"=", "<>", "<", "<=", ">", ">="};
  return kSymbols[static_cast<int>(relation)];
}

Item literal_item(const Term& literal) {
  return cast(Item::string(literal.text()), literal_type(literal));
}

/// In both engines NaN equals itself and is greater than all numbers.
std::string double_relation(Relation relation, const Value& left, const Value& right) {
  const auto sound = [](const Value& number) {
    return number.may_be_nan ? "nullif(" + number.sql() + ", 'NaN')" : number.sql();
  };
  const bool both = left.may_be_nan && right.may_be_nan;
  if (relation == Relation::NotEqual && both) {
    return all_of({left.present(), right.present(),
                   fmt::format("coalesce({} <> {}, TRUE)", sound(left), right.sql())});
  }
  const bool guards_left = relation >= Relation::Greater || (relation == Relation::Equal && both);
  const bool guards_right = relation == Relation::Less || relation == Relation::LessOrEqual;
  return fmt::format("{} {} {}", guards_left ? sound(left) : left.sql(), sql_symbol(relation),
                     guards_right ? sound(right) : right.sql());
}

}  // namespace

Type common_number_type(Type one, Type other) { return std::min(one, other); }

std::optional<Type> compared_type(Type one, Type other, Comparison::Kind kind) {
  if (is_textual(one) && is_textual(other)) return Type::String;
  if (is_numeric(one) && is_numeric(other)) return common_number_type(one, other);
  if (one == other) return one;
  if (kind != Comparison::Kind::General || std::min(one, other) != Type::UntypedAtomic) {
    return std::nullopt;
  }
  return is_numeric(std::max(one, other)) ? Type::Double : Type::Boolean;
}

void Scalars::fail_if(const std::string& condition, std::string_view code,
                      std::string_view message) {
  if (condition == "FALSE") return;
  block_.checks.push_back(failing(
      only_if(condition, fmt::format("xq_fail('{}', {})", code, dialect_.quoted(message)))));
}

Value Scalars::value(const Term& term) {
  if (term.is_literal()) return constant(literal_item(term));
  if (term.is_variable()) return block_[term.text()];
  check_stack();
  if (!term.dependents().empty()) dialect_.refuse(term.op().name + " within a tuple function");
  std::vector<Value> operands;
  for (const Term& operand : term.inputs()) operands.push_back(value(operand));
  return applied(term, operands);
}

Value Scalars::applied(const Term& term, const std::vector<Value>& operands) {
  if (term.is(op::Call)) return call(term[op::Call.function].text(), operands);
  if (term.is(op::Sequence) && operands.size() <= 1) {
    return merged(operands, operands.empty() || operands[0].is_optional);
  }
  if (term.is_any(op::And, op::Or)) return constant(Item::boolean(term.is(op::And)));
  if (term.is(op::Compare)) {
    return comparison(Comparison::parse(term[op::Compare.comparison].text()).value(), operands[0],
                      operands[1]);
  }
  if (term.is(op::Arithmetic)) {
    const Value left = atomized(operands[0]);
    return arithmetic(term[op::Arithmetic.operation].text(), left, atomized(operands[1]));
  }
  if (term.is(op::Root)) {
    fail_if(operands[0].without(Type::Node).present(), "XPTY0020",
            "the context item of '/' is not a node");
    if (!operands[0].has(Type::Node)) return {};
    Value root = call("root", {operands[0].alternatives()[0]});
    if (root.node_kinds == kinds::kDocument) return root;
    return required(root, SequenceType::parse("document-node()?"), "XPDY0050");
  }
  if (term.is_any(op::Cast, op::Castable, op::InstanceOf, op::Treat, op::Assert, op::Coerce)) {
    return type_operator(term, operands[0]);
  }
  dialect_.refuse(term.op().name + " within a tuple function");
}

Value Scalars::comparison(Comparison comparison, const Value& left, const Value& right) {
  const std::string holds = relation(comparison, left, right);
  const bool may_be_null = holds.find("nullif(") != holds.npos || left.is_optional ||
                           right.is_optional || left.parts.size() > 1 || right.parts.size() > 1;
  Value result = boolean_value(may_be_null ? coalesced({holds, "FALSE"}) : holds);
  if (comparison.kind != Comparison::Kind::General) {
    result = only_if(all_of({left.present(), right.present()}), result);
  }
  result.shorthand = holds;
  return result;
}

std::string Scalars::relation(Comparison comparison, const Value& left, const Value& right) {
  if (comparison.kind == Comparison::Kind::Node) {
    return node_relation(comparison.relation, left, right);
  }
  const std::vector<Value> lefts = atomized(left).alternatives();
  const std::vector<Value> rights = atomized(right).alternatives();
  Texts choices;
  for (const Value& one : lefts) {
    for (const Value& other : rights) choices.push_back(atomic_relation(comparison, one, other));
  }
  return any_of(choices);
}

std::string Scalars::atomic_relation(Comparison comparison, Value left, Value right) {
  const std::optional<Type> type = compared_type(left.type(), right.type(), comparison.kind);
  if (!type) {
    fail_if(
        all_of({left.present(), right.present()}), "XPTY0004",
        fmt::format("cannot compare {} with {}", type_name(left.type()), type_name(right.type())));
    return "FALSE";
  }
  // Text that is no number is an error only if there is a number to compare it with.
  if (*type != Type::String && is_textual(left.type())) left = only_if(right.present(), left);
  if (*type != Type::String && is_textual(right.type())) right = only_if(left.present(), right);
  left = converted(left, *type);
  right = converted(right, *type);
  if (*type == Type::Double) return double_relation(comparison.relation, left, right);
  const bool orders = comparison.relation > Relation::NotEqual;
  return fmt::format("{} {} {}", left.sql(), sql_symbol(comparison.relation),
                     orders ? dialect_.ordered(right.sql(), *type) : right.sql());
}

std::string Scalars::node_relation(Relation relation, const Value& left, const Value& right) {
  fail_if(any_of({all_of({left.without(Type::Node).present(), right.present()}),
                  all_of({right.without(Type::Node).present(), left.present()})}),
          "XPTY0004", "an operand of a node comparison is not a node");
  if (!left.has(Type::Node) || !right.has(Type::Node)) return "FALSE";
  const auto key = [&](const Value& operand) {
    const std::string& node = operand.parts.at(Type::Node);
    if (relation == Relation::Equal || !writer_.inputs.are_several()) return node;
    return fmt::format("({}, {})", writer_.inputs.place_of(node), node);
  };
  return fmt::format("{} {} {}", key(left), sql_symbol(relation), key(right));
}

Value Scalars::arithmetic(std::string_view symbol, const Value& left, const Value& right) {
  std::vector<Value> results;
  for (const Value& one : left.alternatives()) {
    for (const Value& other : right.alternatives()) {
      const auto counts = [](const Value& own) {
        return is_numeric(own.type()) || own.has(Type::UntypedAtomic);
      };
      if (counts(one) && counts(other)) {
        results.push_back(number_arithmetic(symbol, one, other));
      } else {
        fail_if(all_of({one.present(), other.present()}), "XPTY0004",
                fmt::format("{} is not defined on {} and {}", symbol, type_name(one.type()),
                            type_name(other.type())));
      }
    }
  }
  return merged(results, left.is_optional || right.is_optional);
}

Value Scalars::number_arithmetic(std::string_view symbol, Value left, Value right) {
  const std::string has_left = left.present();
  if (left.has(Type::UntypedAtomic)) left = converted(only_if(right.present(), left), Type::Double);
  if (right.has(Type::UntypedAtomic)) right = converted(only_if(has_left, right), Type::Double);
  Type type = common_number_type(left.type(), right.type());
  if (type == Type::Integer && symbol == "div") type = Type::Decimal;
  const std::string one = converted(left, type).sql();
  const std::string other = converted(right, type).sql();
  const bool divides = symbol.size() > 1;
  std::string sql;
  if (divides || (dialect_.is_sqlite() && type != Type::Integer)) {
    sql = fmt::format("xq_{}_op({}, '{}', {})", type_name(type).substr(3), one, symbol, other);
    if (symbol == "idiv") sql = dialect_.typed(sql, type = Type::Integer);
  } else {
    sql = fmt::format("{}({} {} {})", dialect_.pick("xq_exact", ""), one, symbol, other);
  }
  return Value::of(type, failing(sql), true);
}

}  // namespace xqopt::sql
