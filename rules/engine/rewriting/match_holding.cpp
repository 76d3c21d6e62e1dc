// The search for the term that `?c holding P` holds, and what cuts it short.

#include <algorithm>

#include "rules/engine/rewriting/attempt.h"

namespace xqopt {

/// Tries the held pattern at `at` and below it: outermost first, inputs before dependents.
bool Attempt::search(const Pattern& pattern, const Occurrence& top, Next next) {
  // Only sharing makes a term this large. To search it as a tree could take exponential time, so
  // each distinct subterm is then tried only once.
  constexpr uint32_t kLargestTree = 200'000;
  constexpr uint32_t kQuickToSearch = 64;
  if (top.term().size() > kQuickToSearch && miss_ == nullptr &&
      (fails_already() || fails_on_context(pattern.slot, top))) {
    return false;
  }
  std::unordered_set<Term> tried;
  return search(pattern, top, top, next, top.term().size() > kLargestTree ? &tried : nullptr);
}

bool Attempt::search(const Pattern& pattern, const Occurrence& top, const Occurrence& at, Next next,
                     std::unordered_set<Term>* tried) {
  const Pattern& held = pattern.parts[0];
  const Term& term = at.term();
  if (tried != nullptr && term.is_apply() && !tried->insert(term).second) return false;
  if (bind(pattern, {top.term(), &top, 0, &at}, [&] { return match(held, at, next); })) return true;
  for (size_t i = term.is_apply() ? term.children().size() : 0; i-- > 0;) {
    if (!term[i].is_apply() && !parameter_of(term, i).sort->is_items()) continue;
    if (!could_occur(held, term[i])) continue;
    const Occurrence below(at, i);
    if (guards_allow(pattern.slot, below) && search(pattern, top, below, next, tried)) return true;
  }
  return false;
}

/// Whether a guard that needs no further variable is false, so that searching on is pointless.
bool Attempt::fails_already() {
  return std::ranges::any_of(guards_, [&](const Guard& guard) {
    return is_decidable(guard.condition) && !is_true(guard.condition);
  });
}

/// Whether a guard `?context matches P` is false for the context at `top`, whatever that holds.
/// Variables of P that the search would bind match anything here, which only lets more pass.
bool Attempt::fails_on_context(int slot, const Occurrence& top) {
  return std::ranges::any_of(guards_, [&](const Guard& guard) {
    const Condition& test = guard.condition;
    return test.kind == Condition::Kind::Matches && test.arguments[0].kind == Pattern::Kind::Slot &&
           test.arguments[0].slot == slot && !match(test.arguments[1], top, [] { return true; });
  });
}

bool Attempt::is_decidable(const Condition& condition) const {
  const auto is_known = [&](const Pattern& argument) {
    return argument.kind == Pattern::Kind::Atom ||
           (argument.kind == Pattern::Kind::Slot && values_[argument.slot].term);
  };
  return condition.kind != Condition::Kind::Let &&
         std::ranges::all_of(condition.arguments, is_known) &&
         std::ranges::all_of(condition.parts,
                             [&](const Condition& part) { return is_decidable(part); });
}

/// False if a guard of the rule is sure to fail for every context `slot` that leads through
/// `step`.
bool Attempt::guards_allow(int slot, const Occurrence& step) const {
  if (miss_ != nullptr) return true;  // A report should name the guard.
  return std::ranges::all_of(guards_, [&](const Guard& guard) {
    const Condition& test = guard.condition;
    return test.kind != Condition::Kind::Test || test.primitive->each_step == nullptr ||
           test.arguments[0].kind != Pattern::Kind::Slot || test.arguments[0].slot != slot ||
           (step.*test.primitive->each_step)();
  });
}

/// A quick refusal: false if a pattern is `?c holding P`, and no operand contains an operator that
/// P needs.
bool Attempt::could_hold(std::span<const Pattern> patterns, Term::Span operands) const {
  return std::ranges::all_of(patterns, [&](const Pattern& pattern) {
    return pattern.kind != Pattern::Kind::Holding ||
           std::ranges::any_of(operands,
                               [&](const Term& term) { return could_occur(pattern, term); });
  });
}

bool Attempt::could_occur(const Pattern& pattern, const Term& term) const {
  if (pattern.kind == Pattern::Kind::Alternatives) {
    return std::ranges::any_of(pattern.parts,
                               [&](const Pattern& part) { return could_occur(part, term); });
  }
  if (pattern.kind == Pattern::Kind::Holding) return could_occur(pattern.parts[0], term);
  if (pattern.kind == Pattern::Kind::As) return could_occur(pattern.parts[0], term);
  if (pattern.kind == Pattern::Kind::Slot && values_[pattern.slot].term) {
    const Term& wanted = values_[pattern.slot].term;
    return wanted.is_variable() ? term.free_variables().contains(wanted)
                                : term.size() >= wanted.size();
  }
  if (pattern.kind != Pattern::Kind::Apply || pattern.operators.empty()) return true;
  return std::ranges::any_of(pattern.operators,
                             [&](const Operator* op) { return term.may_contain(*op); }) &&
         std::ranges::all_of(pattern.operands[2],
                             [&](const Pattern& input) { return could_occur(input, term); });
}

}  // namespace xqopt
