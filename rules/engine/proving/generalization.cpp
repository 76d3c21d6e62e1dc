#include "rules/engine/proving/generalization.h"

#include <algorithm>

namespace xqopt::proof {
namespace {

bool binds_nothing(const Pattern& pattern) {
  return pattern.slot == Pattern::kNoSlot && std::ranges::all_of(pattern.parts, binds_nothing) &&
         std::ranges::all_of(pattern.operands, [](const std::vector<Pattern>& group) {
           return std::ranges::all_of(group, binds_nothing);
         });
}

bool is_any_list(const Pattern& pattern) {
  return pattern.kind == Pattern::Kind::Rest && pattern.slot == Pattern::kNoSlot;
}

/// Says whether it has changed anything.
bool loosen(Pattern& pattern) {
  if (pattern.kind == Pattern::Kind::As && binds_nothing(pattern.parts[0])) {
    pattern.kind = Pattern::Kind::Slot;
    pattern.parts.clear();
    return true;
  }
  bool has_changed = false;
  for (Pattern& part : pattern.parts) has_changed |= loosen(part);
  for (std::vector<Pattern>& group : pattern.operands) {
    for (Pattern& operand : group) has_changed |= loosen(operand);
    if (group.size() == 2 && group[0].kind == Pattern::Kind::Wildcard && is_any_list(group[1])) {
      group.erase(group.begin());
      has_changed = true;
    }
  }
  return has_changed;
}

}  // namespace

std::optional<Rule> generalized(const Rule& rule) {
  Rule general = rule;
  if (rule.left.kind != Pattern::Kind::Apply || !loosen(general.left)) return std::nullopt;
  return general;
}

}  // namespace xqopt::proof
