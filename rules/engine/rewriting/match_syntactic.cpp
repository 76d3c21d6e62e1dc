// The short way for rules that only rearrange a term.

#include <algorithm>

#include "rules/engine/rewriting/builder.h"
#include "rules/engine/rewriting/matcher.h"
#include "runtime/base/stack.h"

namespace xqopt {
namespace {

bool is_made_of_operators(const Pattern& pattern) {
  check_stack();
  switch (pattern.kind) {
    case Pattern::Kind::Atom:
    case Pattern::Kind::Wildcard:
    case Pattern::Kind::Slot:
    case Pattern::Kind::Fresh: return true;
    case Pattern::Kind::Apply:
      return pattern.slot == Pattern::kNoSlot && !pattern.operators.empty() &&
             std::ranges::all_of(pattern.operands, [](const std::vector<Pattern>& group) {
               return std::ranges::all_of(group, is_made_of_operators);
             });
    default: return false;
  }
}

bool match_application(const Pattern& pattern, const Term& term, Values& values);

inline bool match_at_once(const Pattern& pattern, const Term& term, Values& values) {
  if (pattern.kind == Pattern::Kind::Apply) return match_application(pattern, term, values);
  if (pattern.kind != Pattern::Kind::Slot) return !pattern.atom || pattern.atom == term;
  Term& bound = values[pattern.slot].term;
  if (bound) return bound == term;
  bound = term;
  return true;
}

bool match_application(const Pattern& pattern, const Term& term, Values& values) {
  check_stack();
  if (!pattern.admits_operator_of(term)) return false;
  // The rule compiler has checked the number of operands that an operator always has.
  const auto& [statics, dependents, inputs] = pattern.operands;
  if (term.op().is_variadic &&
      (statics.size() != term.statics().size() || dependents.size() != term.dependents().size() ||
       inputs.size() != term.inputs().size())) {
    return false;
  }
  const Term* operand = term.children().data();
  for (const std::vector<Pattern>& group : pattern.operands) {
    for (const Pattern& part : group) {
      if (!match_at_once(part, *operand++, values)) return false;
    }
  }
  return true;
}

}  // namespace

bool is_syntactic_rule(const Rule& rule) {
  return rule.guards.empty() && is_made_of_operators(rule.left) && is_made_of_operators(rule.right);
}

Term apply_syntactic_rule(const Rule& rule, const Term& term, NameSupply& names) {
  Values values(rule.slot_names.size());
  if (!match_at_once(rule.left, term, values)) return {};
  Term result = Builder{values, nullptr, names}.term(rule.right);
  return result == term ? Term() : result;
}

}  // namespace xqopt
