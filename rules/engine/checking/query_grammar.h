#pragma once

#include <span>
#include <string_view>

namespace xqopt::check {

/// A typed grammar, so that most queries run without error.
///
/// Symbols: Q query, X any items but attributes, N stored elements, C constructed elements,
/// V untyped numbers, Z integers, I one integer, S one string, B condition, J join condition,
/// G correlated block, K sort key, P positional predicate, H what may raise an error, F first
/// clause, M more clauses. Symbols in lower case are single words. The first production of a symbol
/// is its smallest.
///
/// Queries on a ValuePool have more: A is at most one value of the pool and W any number of them.
/// Its words are not in the grammar: w a value, t the name of its type, y a function that takes it.
///
/// In a production:
///   %N   a symbol
///   ^e   a new variable of a class: e element, n elements, c constructed, v values, z integers,
///        i integer, s string, x anything, a value of the pool, w values of the pool
///   `    brings the new variables into scope; those of F and M stay for the rest of the FLWOR
///   #e   a variable of the class; #l is the latest element, #o an earlier one, #1 the production's
///        first own variable, and ## the same as before
///   ~    what a path from the root starts with
///   [ ]  a predicate, in which `.` counts as an element variable
struct Production {
  char symbol;
  int weight;
  std::string_view text;
  bool needs_pool = false;
};

std::span<const Production> query_grammar();

}  // namespace xqopt::check
