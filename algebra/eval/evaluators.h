#pragma once

#include <unordered_map>

#include "algebra/term/term.h"

namespace xqopt {

namespace eval {
class Compiler;
class Executable;
class Expr;
struct Stream;
}  // namespace eval

/// The meaning of operators: for each, the function that compiles an application.
/// Build one for an algebra and keep it. An operator that is added again replaces the earlier one.
class Evaluators {
 public:
  using CompileItems = const eval::Expr* (*)(eval::Compiler&, const Term&);
  using CompileTuples = eval::Stream (*)(eval::Compiler&, const Term&);
  using CompileOther = const eval::Executable* (*)(eval::Compiler&, const Term&);

  /// One of the three functions is set.
  struct Entry {
    CompileItems items = nullptr;
    CompileTuples tuples = nullptr;
    CompileOther other = nullptr;
  };

  /// Starts with the scalar operators.
  Evaluators();

  void add_items(const TypedOperator& op, CompileItems compile);
  /// For a sort that is a stream of variable bindings.
  void add_tuples(const TypedOperator& op, CompileTuples compile);
  /// For a sort with a data model of its own; see Compiler::other().
  void add_other(const TypedOperator& op, CompileOther compile);

  const Entry* find(const Operator& op) const;  ///< Or null.

 private:
  std::unordered_map<uint64_t, Entry> entries_;  // By the operator's key.
};

}  // namespace xqopt
