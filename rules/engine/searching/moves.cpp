#include "rules/engine/searching/moves.h"

#include <algorithm>

#include "algebra/guide/analysis.h"
#include "algebra/registry.h"
#include "algebra/term/dag.h"
#include "rules/engine/rewriting/attempt.h"
#include "runtime/base/interrupt.h"
#include "runtime/base/stack.h"

namespace xqopt::search {
namespace {

/// Of one rule at one place. List patterns can match in exponentially many ways.
constexpr size_t kMostMatches = 256;

/// A firing without its rule and plan, for each match that meets the guards and changes something.
std::vector<Firing> all_matches(const Rule& rule, const Occurrence& occurrence, NameSupply& names) {
  long steps = 0;
  Attempt attempt(rule.slot_names.size(), rule.guards, occurrence, names, nullptr, steps);
  std::vector<Firing> firings;
  // To fail at the end is to ask for the next match.
  const auto note = [&] {
    const Term after = attempt.build(rule.right);
    if (!after || after == occurrence.term()) return false;
    Firing& firing = firings.emplace_back(Firing{.before = occurrence.term(), .after = after});
    for (size_t slot = 0; slot < rule.slot_names.size(); ++slot) {
      const Term& value = attempt.values()[slot].term;
      if (value) firing.bindings.emplace_back(rule.slot_names[slot], value);
    }
    return firings.size() == kMostMatches;
  };
  attempt.match(rule.left, occurrence, [&] { return attempt.guards_hold(note); });
  return firings;
}

/// In a DAG, all the parents of a shared subplan get its replacement.
Term replace_everywhere(const Term& root, const Term& before, const Term& after) {
  return fold(root, [&](const Term& term, const std::vector<Term>& children) {
    return term == before ? after : term.is_apply() ? term.with_children(children) : term;
  });
}

}  // namespace

struct Moves::Walk {
  const Plan& plan;
  const std::function<bool(Firing)>& take;
  NameSupply names;
};

Moves::Moves(const RuleSet& rules) : analysis_(inference_of(rules.signature->name)) {
  for (const Phase& phase : rules.phases) {
    for (const RulePtr& rule : phase.rules) {
      if (!phase.searches || std::ranges::count(rules_, rule) > 0) continue;
      rules_.push_back(rule);
      phases_.push_back(phase.name);
    }
  }
  index_.emplace(rules_);
}

void Moves::for_each(const Plan& plan, const std::function<bool(Firing)>& take) {
  if (rules_.empty()) return;
  Walk walk{plan, take};
  walk.names.reserve(plan.root);
  if (!plan.signature->is_dag()) {
    offer_below(walk, Occurrence(analysis_, plan.root));
    return;
  }
  const guided::WithinPlan promises(plan.root);
  std::unordered_map<Term, VariableSet> needed = needed_by_parents(plan.root);
  for (const Term& term : operands_first(plan.root)) {
    if (!offer_at(walk, Occurrence(analysis_, term, needed[term]))) return;
  }
}

bool Moves::offer_below(Walk& walk, const Occurrence& occurrence) const {
  check_stack();
  const Term& term = occurrence.term();
  for (size_t i = 0; i < term.children().size(); ++i) {
    const bool is_static_atom = i < term.statics().size() && !term[i].is_apply();
    if (!is_static_atom && !offer_below(walk, Occurrence(occurrence, i))) return false;
  }
  return offer_at(walk, occurrence);
}

bool Moves::offer_at(Walk& walk, const Occurrence& occurrence) const {
  poll_interrupt();
  const Plan& plan = walk.plan;
  for (const size_t number : index_->candidates(occurrence.term())) {
    for (Firing& firing : all_matches(*rules_[number], occurrence, walk.names)) {
      check_firing(*rules_[number], occurrence, firing.after);
      firing.rule = rules_[number];
      firing.phase = phases_[number];
      firing.plan = plan.with_root(plan.signature->is_dag()
                                       ? replace_everywhere(plan.root, firing.before, firing.after)
                                       : replace_at(occurrence, firing.after));
      plan.places->inherit(firing.after, firing.before);
      plan.places->inherit(firing.plan.root, plan.root);
      if (!walk.take(std::move(firing))) return false;
    }
  }
  return true;
}

}  // namespace xqopt::search
