#include "algebra/guide/patterns.h"

#include <algorithm>

#include "algebra/guide/flow.h"
#include "algebra/pattern/annotation.h"
#include "algebra/term/parameters.sig.h"
#include "runtime/base/stack.h"

namespace xqopt::guided {
namespace {

bool is_condition(const Term& branch) { return branch.op().has_trait("condition"); }

/// The variable that a branch binds to its nodes, or no term.
Term label_of(const Term& branch) {
  const bool has_label = !is_condition(branch) && branch.statics().back().is_variable();
  return has_label ? branch.statics().back() : Term();
}

Reach along_axis(const Term& term, const Reach& start) {
  check_stack();
  const std::string_view axis = term.op().attribute("axis");
  if (axis.empty()) return start;
  const bool is_operand = term.op().parameter_index(axis) >= 0;
  return start
      .step(parse_axis(is_operand ? term.operand(axis).text() : axis).value(),
            term.operand(param::test).text())
      .without_duplicates();
}

/// The chance that a condition holds at `start`.
double chance_of(const Term& condition, const Reach& start) {
  if (condition.op().attribute("axis").empty()) return kSelectivity;
  return std::min(1.0, after_own_steps(condition, start).expected);
}

/// Those of `nodes` that meet the conditions among the branches of `term`.
Reach meeting_conditions(const Term& term, Reach nodes) {
  for (const Term& branch : term.children()) {
    if (is_branch(branch) && is_condition(branch)) {
      nodes = nodes.some(chance_of(branch, nodes.one_item()));
    }
  }
  return nodes;
}

Reach matches_of_branch(const Term& branch, const Reach& start) {
  if (!label_of(branch)) return after_own_steps(branch, start);
  const Reach nodes = along_axis(branch, start);
  Reach matches = nodes.number_only().for_each(count_matches(branch, nodes.one_item()));
  const auto [optional, nested] = pattern::Annotation::of_node(branch);
  if (nested) {
    matches.least = std::min<uint64_t>(matches.least, 1);
    matches.most = std::min<uint64_t>(matches.most, 1);
  }
  if (optional) {
    matches.least = std::max<uint64_t>(matches.least, 1);
    matches.most = std::max<uint64_t>(matches.most, 1);
  }
  return matches.number_only();
}

}  // namespace

bool is_branch(const Term& term) {
  return term.is_apply() && !term.op().expand && sort_name(term) != sorts::kItems &&
         (is_condition(term) || !term.op().attribute("axis").empty());
}

Reach after_own_steps(const Term& term, const Reach& start) {
  Reach nodes = meeting_conditions(term, along_axis(term, start));
  for (const Term& branch : term.children()) {
    if (is_branch(branch) && !is_condition(branch)) nodes = matches_of_branch(branch, nodes);
  }
  return nodes;
}

Reach count_matches(const Term& pattern, const Reach& roots) {
  Reach matches = Reach{.least = 1, .most = 1, .guide = roots.guide};
  for (const Term& branch : pattern.children()) {
    if (!is_branch(branch)) continue;
    matches = is_condition(branch) ? matches.some(chance_of(branch, roots))
                                   : matches.for_each(matches_of_branch(branch, roots));
  }
  return matches;
}

Reach nodes_labelled(const Term& pattern, const Reach& roots, const Term& label, bool gathered) {
  for (const Term& branch : pattern.children()) {
    if (!is_branch(branch) || !branch.columns().contains(label)) continue;
    Reach nodes = meeting_conditions(branch, along_axis(branch, roots));
    if (!label_of(branch)) return nodes_labelled(branch, nodes, label, gathered);
    const auto [optional, nested] = pattern::Annotation::of_node(branch);
    if (!gathered && !nested) nodes = optional ? nodes.one_item().some(1) : nodes.one_item();
    if (label_of(branch) != label) return nodes_labelled(branch, nodes, label, gathered || nested);
    // There may be fewer, since another branch of the pattern can rule out any match.
    return gathered || nested ? nodes.some(1) : nodes;
  }
  return {};
}

}  // namespace xqopt::guided
