#pragma once

#include <map>
#include <set>

#include "grammar/notation/syntax.h"
#include "rules/engine/loading/faults.h"
#include "rules/engine/rewriting/rule.h"

namespace xqopt {

/// By the name that a file calls them, with or without `shipped:`.
using PredicateTable = std::map<std::string, const Predicate*, std::less<>>;

/// Resolves the names in one rule, predicate or definition, and checks its arities, sorts and
/// variables. It notes each fault and goes on, so what it returns is of use only if there was none.
class RuleCompiler {
 public:
  using Node = syntax::Node;
  using SortPtr = std::shared_ptr<const Sort>;

  RuleCompiler(const Signature& signature, const PredicateTable& predicates, Faults& faults)
      : signature_(&signature), predicates_(predicates), faults_(faults) {}

  /// Binds the next slot from outside, as for a parameter.
  void add_parameter(const syntax::Name& name, SortPtr sort, bool is_list);

  /// A pattern to match; it binds its variables.
  Pattern pattern(const Node& node, const SortPtr& expected);
  /// A term to build from bound variables.
  Pattern expression(const Node& node, const SortPtr& expected);
  Condition condition(const Node& node);

  /// From here on, names are those of `target`, and a variable may stand for a term of any sort.
  void translate_to(const Signature& target);

  /// The sort of what `pattern` matches or builds; null if that is open.
  SortPtr sort_of(const Pattern& pattern) const;
  std::vector<std::string> slot_names() const;

 private:
  /// A variable is Unknown if an error keeps its role from being known.
  enum class Role : uint8_t { Term, List, Operator, Context, Computed, Unknown };
  struct Slot {
    std::string name;
    Role role = Role::Term;
    SortPtr sort;
    std::vector<const Operator*> operators;
  };
  using Compile = Pattern (RuleCompiler::*)(const Node&, const SortPtr&);

  void reject(const Node& node, std::string message);
  void check_sort(const Node& node, std::string_view what, const SortPtr& sort,
                  const SortPtr& expected);
  static bool is_call(const Node& node);
  /// Stands for a faulty part, and binds the variables in it so that their uses are no errors too.
  Pattern stand_in(const Node& node);
  int bind(const Node& node, Role role, const SortPtr& sort);
  int use(const Node& node, const SortPtr& expected);
  int find_slot(const std::string& name) const;

  // compile_terms.cpp
  Pattern atom(const Node& node, const SortPtr& expected);
  Pattern application(const Node& node, Pattern head, Compile compile);
  Pattern alternatives(const Node& node, const SortPtr& expected);
  /// None if the name is unknown.
  std::vector<const Operator*> operators_named(const syntax::Name& name, const Node& use,
                                               const Sort* expected);

  // compile_guards.cpp
  Pattern call(const Node& node, bool as_test);
  Condition named_condition(const Node& node);
  Pattern argument(const Node& node, const Primitive* primitive);

  const Signature* signature_;
  const PredicateTable& predicates_;
  Faults& faults_;
  std::vector<Slot> slots_;
  std::set<int> bound_;  // The slots that are certain to have a value at this point.
};

Rule compile_rule(const syntax::RuleEntry& entry, const Signature& signature,
                  const PredicateTable& predicates, Faults& faults);
/// Its left side and its guards are in Core, and its right side is in `target`.
Rule compile_translation(const syntax::RuleEntry& entry, const Signature& core,
                         const Signature& target, const PredicateTable& predicates, Faults& faults);
DeclaredCase compile_case(const syntax::CaseEntry& entry, const Signature& signature,
                          const PredicateTable& predicates, Faults& faults);
Predicate compile_predicate(const syntax::PredicateEntry& entry, const Signature& signature,
                            const PredicateTable& predicates, Faults& faults);

}  // namespace xqopt
