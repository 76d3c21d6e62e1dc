#include "rules/engine/checking/rule_variants.h"

#include <algorithm>
#include <set>

#include "algebra/registry.h"
#include "rules/engine/rewriting/matcher.h"

namespace xqopt::check {
namespace {

using Slots = std::set<int>;

void add_slots(const Pattern& pattern, Slots& slots) {
  if (pattern.slot != Pattern::kNoSlot && pattern.kind != Pattern::Kind::Fresh) {
    slots.insert(pattern.slot);
  }
  for (const Pattern& part : pattern.parts) add_slots(part, slots);
  for (const std::vector<Pattern>& group : pattern.operands) {
    for (const Pattern& operand : group) add_slots(operand, slots);
  }
}

void add_slots(const Condition& condition, Slots& slots) {
  if (condition.slot != Pattern::kNoSlot) slots.insert(condition.slot);
  for (const Condition& part : condition.parts) add_slots(part, slots);
  for (const Pattern& argument : condition.arguments) add_slots(argument, slots);
}

/// The slots that have a value once `condition` holds.
void add_bound_slots(const Condition& condition, Slots& slots) {
  if (condition.kind == Condition::Kind::Let) slots.insert(condition.slot);
  if (condition.kind == Condition::Kind::Matches) add_slots(condition.arguments[1], slots);
}

void add_conjuncts(const Condition& condition, bool steers, std::vector<Guard>& guards) {
  if (condition.kind != Condition::Kind::All) return guards.push_back({condition, steers});
  for (const Condition& part : condition.parts) add_conjuncts(part, steers, guards);
}

Rule with_flat_guards(const Rule& rule) {
  Rule flat = rule;
  flat.guards.clear();
  for (const Guard& guard : rule.guards) add_conjuncts(guard.condition, guard.steers, flat.guards);
  return flat;
}

bool binds_for_others(const Rule& rule, size_t guard) {
  Slots earlier;
  Slots own;
  Slots later;
  add_slots(rule.left, earlier);
  add_slots(rule.right, later);
  for (size_t i = 0; i < rule.guards.size(); ++i) {
    const Condition& condition = rule.guards[i].condition;
    if (i > guard) add_slots(condition, later);
    if (i <= guard) add_bound_slots(condition, i == guard ? own : earlier);
  }
  return std::ranges::any_of(
      own, [&](int slot) { return !earlier.contains(slot) && later.contains(slot); });
}

}  // namespace

LeftSide::LeftSide(const Rule& rule, const Signature& signature)
    : rule_(rule), analysis_(inference_of(signature.name)) {
  rule_.guards.clear();
  rule_.right = {Pattern::Kind::Atom, {}, Term::list({})};
}

bool LeftSide::matches(const Term& term) const {
  const std::vector<const Operator*>& heads = rule_.left.operators;
  if (!heads.empty() && (!term.is_apply() || std::ranges::count(heads, &term.op()) == 0)) {
    return false;
  }
  NameSupply names;
  return static_cast<bool>(apply_rule(rule_, Occurrence(analysis_, term), names));
}

bool LeftSide::occurs_in(const Term& root) const {
  bool found = false;
  for_each_subterm(root, [&](const Term& term) { found = found || matches(term); });
  return found;
}

Rule without_preferences(const Rule& rule) {
  Rule bare = with_flat_guards(rule);
  for (size_t i = bare.guards.size(); i-- > 0;) {
    if (bare.guards[i].steers && !binds_for_others(bare, i)) {
      bare.guards.erase(bare.guards.begin() + static_cast<long>(i));
    }
  }
  return bare;
}

std::vector<Mutant> mutants_of(const Rule& rule) {
  const Rule flat = with_flat_guards(rule);
  std::vector<Mutant> mutants;
  for (size_t i = 0; i < flat.guards.size(); ++i) {
    if (flat.guards[i].steers || binds_for_others(flat, i)) continue;
    Mutant& mutant = mutants.emplace_back(Mutant{flat, flat.guards[i].condition.range});
    mutant.rule.guards.erase(mutant.rule.guards.begin() + static_cast<long>(i));
  }
  return mutants;
}

}  // namespace xqopt::check
