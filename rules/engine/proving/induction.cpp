// Assumes all candidates of the predicate's inner calls, and drops each that does not then follow
// for the call itself, until none is dropped. That is Houdini, after C. Flanagan and K. R. M.
// Leino, "Houdini, an Annotation Assistant for ESC/Java".

#include "rules/engine/proving/induction.h"

#include <fmt/format.h>

#include "algebra/term/scope.h"
#include "rules/engine/proving/obstacle.h"

namespace xqopt::proof {
namespace {

/// `?e => ?e if BODY`, whose cases are the ways in which the predicate can hold of a term.
Rule as_rule(const Predicate& predicate) {
  Rule rule{.name = predicate.name, .range = predicate.range};
  rule.left = rule.right = {.kind = Pattern::Kind::Slot, .range = predicate.range, .slot = 0};
  rule.guards.push_back({predicate.body});
  for (size_t slot = 0; slot < predicate.slots; ++slot) {
    rule.slot_names.push_back(fmt::format("?{}{}", predicate.name, slot));
  }
  return rule;
}

}  // namespace

Induction induce(const Predicate& predicate, const kernel::Meanings& meanings, const Lemmas& lemmas,
                 NormalForms& forms) {
  const Rule rule = as_rule(predicate);
  Induction found{lemmas.invariants};
  const auto drop_unfounded = [&](const Instance& instance) {
    Evaluator evaluator(forms, meanings, lemmas.models, instance);
    const Outcome outcome =
        evaluator.evaluate({instance.left, outer_scope(instance, forms), Path()}, {});
    Formulas facts =
        hypotheses_of(instance, {{&predicate, found.invariants}}, meanings, evaluator, forms);
    facts.push_back(forms.logic.negation(outcome.error));
    std::erase_if(found.invariants, [&](const kernel::Definition* invariant) {
      const Formula goal = forms.logic.all(evaluator.claims_of(*invariant, {outcome.value}, {}));
      Comparison comparison(forms, facts);
      comparison.assume(forms.logic.all(evaluator.constants));
      forms.theory.renew_allowance();
      const bool follows = comparison.proves(
          goal, fmt::format("{} implies {}", predicate.name, invariant->name), Effort::Thorough);
      found.lemmas.merge(comparison.lemmas);
      std::ranges::move(comparison.answered, std::back_inserter(found.answered));
      return !follows;
    });
    found.lemmas.merge(evaluator.models_used);
  };
  try {
    const std::vector<Case> cases = cases_of(rule, meanings.signature());
    for (size_t before = 0; before != found.invariants.size() && !found.invariants.empty();) {
      before = found.invariants.size();
      found = {found.invariants};
      for (const Case& shape : cases) {
        if (shape.left->sort->is_items()) for_each_instance(rule, shape, meanings, drop_unfounded);
      }
    }
    return found;
  } catch (const Obstacle&) {
    return {};
  } catch (const NeedsCases&) {
    return {};
  } catch (const UnboundVariable&) {
    return {};
  }
}

}  // namespace xqopt::proof
