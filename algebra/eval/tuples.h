#pragma once

#include "algebra/eval/compiler.h"

// The physical tuple operators, from which an algebra assembles its own. Each takes its compiled
// input, and compiles its dependent terms with the input's columns in scope.
namespace xqopt::eval {

// Pipelined operators.

/// One tuple without columns.
Stream singleton(Compiler& compiler);
Stream select(Compiler& compiler, Stream input, const Term& predicate);
Stream map(Compiler& compiler, Stream input, const Term& name, const Expr* value);
/// One tuple for each input tuple and each of its items.
Stream unnest_map(Compiler& compiler, Stream input, const Term& name, const Expr* items);
/// Numbers the tuples from 1.
Stream number(Compiler& compiler, Stream input, const Term& name);
/// Runs `inner` for each tuple of `outer`.
Stream nested_loop(Compiler& compiler, Stream outer, Stream inner);
/// The slot of column `name`. A variable of the enclosing scope is made a column first.
Slot column_slot(Compiler& compiler, Stream& stream, const Term& name);
/// Costs nothing at run time.
Stream project(Compiler& compiler, Stream input, Term::Span keep);
/// Keeps the first of the tuples that are equal in all columns.
Stream distinct(Compiler& compiler, Stream input);

// Operators that see their whole input before they yield.

/// An error, which names `role`, unless there is exactly one tuple.
Stream exactly_one(Compiler& compiler, Stream input, const char* role);

struct SortKey {
  const Expr* value;
  bool descending;
  bool empty_greatest;

  /// From the words of the sorts `direction` and `empty-order`.
  SortKey(const Expr* key, const Term& direction, const Term& empty);
};
/// A `Key` or `GroupKey`, as at most one atomic value. An error points at it, not at its operator.
const Expr* compile_key(Compiler& compiler, const Term& key, const char* role);
std::vector<SortKey> compile_sort_keys(Compiler& compiler, Term::Span terms);
Stream sort(Compiler& compiler, Stream input, std::vector<SortKey> keys);

// Whole compile functions, for the operators that several algebras have under some name.

Stream compile_singleton(Compiler& compiler, const Term& term);       ///< `Op`
Stream compile_select(Compiler& compiler, const Term& term);          ///< `Op{predicate}(input)`
Stream compile_map(Compiler& compiler, const Term& term);             ///< `Op[name]{value}(input)`
Stream compile_unnest_map(Compiler& compiler, const Term& term);      ///< `Op[name]{items}(input)`
Stream compile_number(Compiler& compiler, const Term& term);          ///< `Op[name](input)`
Stream compile_dependent_join(Compiler& compiler, const Term& term);  ///< `Op{right}(left)`
Stream compile_sort(Compiler& compiler, const Term& term);            ///< `Op{Key...}(input)`
/// `Op{GroupKey and Collect...}(input)`
Stream compile_unary_grouping(Compiler& compiler, const Term& term);
const Expr* compile_return(Compiler& compiler, const Term& term);  ///< `Op{result}(input)`
const Expr* compile_some(Compiler& compiler, const Term& term);    ///< `Op{condition}(input)`
const Expr* compile_every(Compiler& compiler, const Term& term);   ///< `Op{condition}(input)`

/// The concatenation of `result` over the tuples.
Expr* make_return(Compiler& compiler, const Stream& input, const Term& result);

}  // namespace xqopt::eval
