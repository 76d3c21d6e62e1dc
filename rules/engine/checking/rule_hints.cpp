// The hints that the text of a rule gives: its constants, names and types.
#include <unordered_set>

#include "rules/engine/checking/hints.h"

namespace xqopt::check {
namespace {

class RuleReading {
 public:
  explicit RuleReading(Hints& hints) : hints_(hints) {}

  void read(const Pattern& pattern) {
    if (pattern.kind == Pattern::Kind::Atom) {
      hints_.add_atom(pattern.atom, pattern.sort ? pattern.sort->name : "");
    }
    for (const Operator* op : pattern.operators) {
      for (const Parameter& parameter : op->parameters) {
        if (parameter.sort->name == "node-test") hints_.types.push_back(Type::Node);
      }
    }
    for (const Pattern& part : pattern.parts) read(part);
    for (const std::vector<Pattern>& group : pattern.operands) {
      for (const Pattern& operand : group) read(operand);
    }
  }

  void read(const Condition& condition) {
    for (const Condition& part : condition.parts) read(part);
    for (const Pattern& argument : condition.arguments) read(argument);
    if (condition.predicate != nullptr && entered_.insert(condition.predicate).second) {
      read(condition.predicate->body);
    }
  }

 private:
  Hints& hints_;
  std::unordered_set<const Predicate*> entered_;
};

}  // namespace

void Hints::add(const Rule& rule) {
  RuleReading reading(*this);
  reading.read(rule.left);
  reading.read(rule.right);
  for (const Guard& guard : rule.guards) reading.read(guard.condition);
}

}  // namespace xqopt::check
