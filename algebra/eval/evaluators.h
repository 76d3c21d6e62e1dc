#pragma once

#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "algebra/term/term.h"

namespace xqopt {

namespace eval {
class Compiler;
class Executable;
class Expr;
struct Stream;
}  // namespace eval

/// The meaning of operators: for each name and sort, the function that compiles an application.
/// Build one for an algebra and keep it. An operator that is added again replaces the earlier one.
class Evaluators {
 public:
  using CompileItems = const eval::Expr* (*)(eval::Compiler&, const Term&);
  using CompileTuples = eval::Stream (*)(eval::Compiler&, const Term&);
  using CompileOther = const eval::Executable* (*)(eval::Compiler&, const Term&);

  /// One of the three functions is set.
  struct Entry {
    std::string sort;
    CompileItems items = nullptr;
    CompileTuples tuples = nullptr;
    CompileOther other = nullptr;
  };

  /// Starts with the scalar operators.
  Evaluators();

  void add_items(std::string_view name, CompileItems compile);
  /// For a sort that is a stream of variable bindings.
  void add_tuples(std::string_view name, std::string_view sort, CompileTuples compile);
  /// For a sort with a data model of its own; see Compiler::other().
  void add_other(std::string_view name, std::string_view sort, CompileOther compile);

  const Entry* find(const Operator& op) const;  ///< Or null.

 private:
  void add(std::string_view name, Entry entry);

  std::unordered_map<std::string, std::vector<Entry>> entries_;
};

}  // namespace xqopt
