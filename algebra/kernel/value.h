#pragma once

#include <memory>
#include <variant>
#include <vector>

#include "algebra/term/term.h"
#include "runtime/value/sequence.h"

// What the kernel computes with. As in XQuery, every value is a flat sequence.

namespace xqopt::kernel {

struct Row;
struct Operand;
struct Scope;
using RowPtr = std::shared_ptr<const Row>;
using OperandPtr = std::shared_ptr<const Operand>;
using ScopePtr = std::shared_ptr<const Scope>;

using Member = std::variant<Item, RowPtr, OperandPtr>;

/// An immutable sequence, which is cheap to copy.
class Value {
 public:
  Value() = default;
  explicit Value(Member only) : members_(std::move(only)) {}
  explicit Value(std::vector<Member> members);
  explicit Value(Items items) : Value(std::vector<Member>(items.begin(), items.end())) {}
  static Value boolean(bool value) { return Value(Item::boolean(value)); }
  static Value integer(size_t value) { return Value(Item::integer(static_cast<int64_t>(value))); }

  std::span<const Member> members() const;
  const Member* begin() const { return members().data(); }
  const Member* end() const { return begin() + size(); }
  size_t size() const { return members().size(); }

  // Each of these throws an Error unless the value is of that kind, which is a fault in a meaning.
  bool as_boolean() const;
  Item as_item() const;
  std::string_view as_text() const;
  const RowPtr& as_row() const;
  const Operand& as_operand() const;
  Sequence as_items() const;

 private:
  std::variant<std::monostate, Member, std::shared_ptr<const std::vector<Member>>> members_;
};

/// A tuple, whose names are variables, or a record, whose names are words.
struct Row {
  struct Cell {
    Term name;
    Value value;
  };
  std::vector<Cell> cells;

  const Value* find(const Term& name) const;
  /// The field of a record; throws an Error if it has none.
  const Value& field(std::string_view name) const;
  /// Adds a cell, in place of any of that name.
  void set(const Term& name, Value value);
};

/// A term that is not yet evaluated. A variable among them also serves as the name of a column.
struct Operand {
  Term term;
  ScopePtr scope;
};

/// The variables that a term can read: the columns of a row, and then those further out.
struct Scope {
  RowPtr row;
  ScopePtr outer;
  /// For a prolog, whose row fills as its declarations are evaluated: those not yet begun.
  std::shared_ptr<std::vector<Term>> pending;
};

Value row_value(Row row);
Value record(std::initializer_list<std::pair<std::string_view, Value>> fields);

}  // namespace xqopt::kernel
