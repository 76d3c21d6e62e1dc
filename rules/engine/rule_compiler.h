#pragma once

#include <map>
#include <set>

#include "grammar/notation/syntax.h"
#include "rules/engine/rule.h"

namespace xqopt {

using PredicateTable = std::map<std::string, const Predicate*, std::less<>>;

/// Resolves the names in one rule, predicate or definition, and checks its arities, sorts and
/// variables. Each fault is a located Error.
class RuleCompiler {
 public:
  RuleCompiler(const Signature& signature, const PredicateTable& predicates)
      : signature_(signature), predicates_(predicates) {}

  /// Binds the next slot from outside, as for a parameter.
  void add_parameter(const syntax::Name& name, std::shared_ptr<const Sort> sort, bool is_list);

  /// A pattern to match; it binds its variables.
  Pattern pattern(const syntax::Node& node, const std::shared_ptr<const Sort>& expected);
  /// A term to build from bound variables.
  Pattern expression(const syntax::Node& node, const std::shared_ptr<const Sort>& expected);
  Condition condition(const syntax::Node& node);

  /// The sort of what `pattern` matches or builds; null if that is open.
  std::shared_ptr<const Sort> sort_of(const Pattern& pattern) const;
  std::vector<std::string> slot_names() const;

 private:
  enum class Role : uint8_t { Term, List, Operator, Context, Computed };
  struct Slot {
    std::string name;
    Role role = Role::Term;
    std::shared_ptr<const Sort> sort;
    std::vector<const Operator*> operators;
  };
  using Compile = Pattern (RuleCompiler::*)(const syntax::Node&,
                                            const std::shared_ptr<const Sort>&);

  int bind(const syntax::Node& node, Role role, const std::shared_ptr<const Sort>& sort);
  int use(const syntax::Node& node, const std::shared_ptr<const Sort>& expected);
  int find_slot(const std::string& name) const;
  Pattern atom(const syntax::Node& node, const std::shared_ptr<const Sort>& expected) const;
  Pattern application(const syntax::Node& node, Pattern head, Compile compile);
  Pattern alternatives(const syntax::Node& node, const std::shared_ptr<const Sort>& expected);
  std::vector<const Operator*> operators_named(const syntax::Name& name,
                                               const Sort* expected) const;
  Pattern call(const syntax::Node& node, bool as_test);
  Condition named_condition(const syntax::Node& node);
  Pattern argument(const syntax::Node& node, const Primitive* primitive);

  const Signature& signature_;
  const PredicateTable& predicates_;
  std::vector<Slot> slots_;
  std::set<int> bound_;  // The slots that are certain to have a value at this point.
};

Rule compile_rule(const syntax::RuleEntry& entry, const Signature& signature,
                  const PredicateTable& predicates);
Predicate compile_predicate(const syntax::PredicateEntry& entry, const Signature& signature,
                            const PredicateTable& predicates);

}  // namespace xqopt
