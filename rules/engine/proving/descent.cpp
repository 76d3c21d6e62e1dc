// Shows two values equal by looking into them, where the solver sees only two unrelated symbols.
//
// `count(for r in ?right where ...)` may stand in a column on both sides, in two shapes. Knowing
// which two rows are partners, the two inner loops can be compared as the sides themselves were.

#include <algorithm>

#include "rules/engine/proving/comparison.h"

namespace xqopt::proof {

Side Comparison::side_of_items(const NormalForm& sequence) {
  Side side;
  for (const Comprehension& loop : sequence) {
    const Formula* item =
        std::get_if<Formula>(&side.sequence.emplace_back(forms_.apart(loop)).member);
    // The members of a count may be anything. Items among them help to guess.
    const bool is_item = item != nullptr && (*item)->domain == Domain::Item;
    side.values.push_back({is_item ? *item : logic_.boolean_item(logic_.yes)});
  }
  return side;
}

bool Comparison::descends(const Equation& equation, Effort effort) {
  constexpr int kDeepest = 2;
  const Formula a = equation.left;
  const Formula b = equation.right;
  if (a == b || equation.premise == logic_.no) return true;
  if (depth_ == kDeepest || !(forms_.has_summary(a) || forms_.has_summary(b))) return false;
  const auto is_met = [&](const Equation& part) {
    return proves(logic_.implies(part.premise, logic_.equal(part.left, part.right)),
                  "a part of a value is the same on both sides") ||
           descends(part, effort);
  };
  if (a->is("ite") || b->is("ite")) {
    const Formulas& parts = (a->is("ite") ? a : b)->arguments;
    const Formula other = a->is("ite") ? b : a;
    return is_met({logic_.all({equation.premise, parts[0]}), parts[1], other}) &&
           is_met({logic_.all({equation.premise, logic_.negation(parts[0])}), parts[2], other});
  }
  const bool is_count = a->domain == Domain::Int;
  const std::optional<NormalForm> left = forms_.unfolded(a);
  const std::optional<NormalForm> right = forms_.unfolded(b);
  const bool are_one_function = a->kind == b->kind && a->name == b->name && a->bound.empty() &&
                                a->arguments.size() == b->arguments.size() && !a->arguments.empty();
  if (are_one_function && (!left || !right || a->is("+") || a->is("unit") || a->is("stamp")) &&
      std::ranges::equal(a->arguments, b->arguments, [&](Formula ours, Formula theirs) {
        return ours->domain == theirs->domain && is_met({equation.premise, ours, theirs});
      })) {
    return true;
  }
  if (!left || !right) return false;
  hypotheses_.push_back(equation.premise);
  ++depth_;
  const bool is_same =
      are_equal(side_of_items(*left), side_of_items(*right),
                is_count ? std::vector<std::string>() : std::vector<std::string>{"an item"},
                !is_count, effort);
  --depth_;
  hypotheses_.pop_back();
  return is_same;
}

}  // namespace xqopt::proof
