#pragma once

#include "algebra/facts/occurrence.h"
#include "algebra/rel/rel.sig.h"
#include "algebra/rel/shapes.h"
#include "algebra/term/scope.h"

// Loops and the values in them, and how one form of a value becomes another.

namespace xqopt::rel {

struct Loop {
  /// A row for each iteration. It gains a column for each single item that is computed in the loop.
  Term table;
  Names keys;
  Names order;  ///< Of the iterations of the innermost FLWOR expression.
  /// Loops with one number have the same iterations. The outermost loop has 0.
  int number = 0;
};

/// What an expression yields in each iteration of a loop.
struct Value {
  /// A cell is an operand: a column of the loop, a literal, or the empty Sequence. Otherwise `item`
  /// is a column of `home.table` with no empty cell, and `home.order` sorts each iteration's items.
  bool is_cell = true;
  Term item;
  /// The loop that the value was computed in. For a cell, it is noted when a variable is bound.
  Loop home;

  static Value cell(Term operand) { return {true, std::move(operand)}; }
  static Value rows(Term table, Term item, Names order, const Loop& loop) {
    return {false, std::move(item), {std::move(table), loop.keys, std::move(order), loop.number}};
  }
  bool is_empty() const { return item.is(op::Sequence); }
};

/// The operands of one scalar operator, of which those that are whole sequences are contents.
struct Operands {
  std::vector<Term> terms;
  std::vector<Term> contents;
  Names keys;  ///< Of all the contents.
};

class Lifting {
 public:
  Lifting();

  Term fresh(std::string_view hint) { return names_.fresh(hint); }
  void reserve(const Term& term) { names_.reserve(term); }
  Term call(std::string_view function, std::vector<Term> arguments) const {
    return op::Call(Term::word(function), arguments);
  }
  Term next_identity() { return Term::integer(++identities_); }

  Loop outermost() const { return {op::Unit()}; }
  /// Gives `loop` other iterations.
  void enter(Loop& loop, Term table) {
    loop.table = std::move(table);
    loop.number = ++loops_;
  }
  /// Applies a row-by-row operator to `table`, and returns the new column.
  Term extend(Term& table, const TypedOperator& op, std::string_view hint, Term operand,
              const Names& more_statics = {});
  /// A column of `table` that holds an operand.
  Term column(Term& table, const Term& operand);
  /// An operand with the typed value of another.
  Term atomized(Term& table, const Term& operand);
  Term row_number(Term& table, std::string_view hint, const Names& partition, const Names& order);

  /// What is known of one item of a value.
  ItemFacts item_facts(const Value& value, const Loop& loop);
  bool has_only(Kinds kinds, const Value& value, const Loop& loop) {
    return item_facts(value, loop).only(kinds);
  }
  /// Whether no iteration has more than one item.
  bool is_single(const Value& value);

  /// The value as a table of its own, for just the iterations of `loop`.
  Value as_rows(const Value& value, const Loop& loop);
  /// The value as a cell. More than one item is a type error.
  Value as_cell(const Value& value, Loop& loop);
  Value atomized(Value value, Loop& loop);
  /// The table of a value that as_rows() gave, with the columns of the loop.
  Term widened(const Value& rows, const Loop& loop);
  /// The table of the value with only its own columns, under new names.
  Value detached(Value rows);
  /// The values, which as_rows() gave, one after another in each iteration.
  Value concatenated(const std::vector<Value>& parts, const Loop& loop);

  /// The operand that stands for `value` in an expression on the rows of a loop.
  Term add_operand(const Value& value, Operands& operands);
  /// The value of `scalar`, which has at most one item and reads the operands.
  Value single_result(Term scalar, std::string_view hint, const Operands& operands, Loop& loop);
  /// The same for any number of items. `is_outside` says that no table function gives them.
  Value many_results(Term scalar, const Operands& operands, const Loop& loop, bool is_outside);

 private:
  const Facts& facts_of(const Term& table) { return Occurrence(analysis_, table).facts(); }
  ItemFacts operand_facts(const Term& table, const Term& operand);
  Term narrowed(const Value& rows) const;
  Term joined(const Loop& loop, const Value& rows) const;

  Inference inference_;
  Analysis analysis_;
  NameSupply names_;
  int loops_ = 0;
  int identities_ = 0;
};

/// The columns, each once.
Names without_repeats(const Names& columns);

}  // namespace xqopt::rel
