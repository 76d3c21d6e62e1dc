#pragma once

#include "algebra/rel/sql/writer.h"
#include "algebra/term/term.h"
#include "runtime/value/compare.h"
#include "runtime/value/sequence_type.h"

namespace xqopt::sql {

/// The type to which two numbers are promoted.
Type common_number_type(Type one, Type other);
/// The type as which two atomic values are compared; nothing if they cannot be.
std::optional<Type> compared_type(Type one, Type other, Comparison::Kind kind);

/// What a node test asks of the row `alias`. With `is_range`, the row is found by a range of `pre`,
/// and SQLite is kept from indexing anything that ignores the range.
Texts test_conditions(Dialect dialect, const rel::TestParts& test, const std::string& alias,
                      bool is_range = false);

/// Scalar expressions over the rows of one block, to which it adds the joins and checks they need.
class Scalars {
 public:
  Scalars(Writer& writer, Block& block)
      : writer_(writer), dialect_(writer.dialect), block_(block) {}

  Value value(const Term& term);
  /// An operator on operands of at most one item.
  Value applied(const Term& term, const std::vector<Value>& operands);
  Value constant(Item item) const;

  // casts.cpp
  Value atomized(const Value& value);
  /// For an atomic value of one type.
  Value converted(const Value& value, Type target);
  /// For any atomic value.
  Value cast(const Value& value, Type target);
  /// The string value, or nothing for an empty cell.
  Value text(const Value& value) { return cast(atomized(value), Type::String); }
  /// The same, but "" for an empty cell.
  std::string text_or_empty(const Value& value);
  /// The effective boolean value, which is never NULL.
  std::string truth(const Value& value);
  /// Whether the cell holds an item of the type.
  std::string matches(const Value& value, const SequenceType& type);
  /// The function conversion rules.
  Value coerced(const Value& value, const SequenceType& type);

  // operators.cpp
  /// Where the two compare so; elsewhere FALSE or NULL.
  std::string relation(Comparison comparison, const Value& left, const Value& right);
  Value arithmetic(std::string_view symbol, const Value& left, const Value& right);

  /// Raises an error for the rows in which the condition holds.
  void fail_if(const std::string& condition, std::string_view code, std::string_view message);
  /// Notes that an expression may raise an error.
  std::string failing(std::string sql) {
    block_.may_fail = true;
    return sql;
  }

 private:
  std::string string_value(const Value& node);
  std::string conversion(const Value& value, Type target);
  Value castable(const Value& value, const SequenceType& type);
  Value required(const Value& value, const SequenceType& type, std::string_view code);
  Value type_operator(const Term& term, const Value& operand);

  Value comparison(Comparison comparison, const Value& left, const Value& right);
  std::string atomic_relation(Comparison comparison, Value left, Value right);
  std::string node_relation(Relation relation, const Value& left, const Value& right);
  Value number_arithmetic(std::string_view symbol, Value left, Value right);

  // functions.cpp
  Value call(const std::string& name, std::vector<Value> arguments);
  std::optional<Value> call_on_items(const std::string& name, const std::vector<Value>& arguments);
  std::optional<Value> call_on_node(const std::string& name, const Value& node);
  Value call_on_number(const std::string& name, const Value& number, const Texts& more);
  Value call_on_text(const std::string& name, const std::vector<Value>& arguments);
  Value number(const Value& value);
  Value statistic(const std::string& name, const std::vector<Value>& arguments);

  Writer& writer_;
  Dialect dialect_;
  Block& block_;
};

inline Value integer_value(std::string sql) {
  return Value::of(Type::Integer, std::move(sql), false);
}

inline Value boolean_value(const std::string& condition) {
  const bool is_word = condition.find(' ') == condition.npos;
  return Value::of(Type::Boolean, is_word ? condition : '(' + condition + ')', false);
}

}  // namespace xqopt::sql
