#include "rules/engine/checking/refutation.h"

#include "algebra/term/printer.h"
#include "rules/engine/checking/assumptions.h"
#include "rules/engine/checking/plan_shrinking.h"

namespace xqopt::check {
namespace {

Comparison compare_across(const Instance& instance, const Step& step, const Sample& sample,
                          const Trigger& trigger) {
  return compare(Runner({trigger.signature(), instance.root}, kStepsOnInstance),
                 Runner({trigger.signature(), step.root}, kStepsOnInstance), sample.context(),
                 Errors::Composable);
}

std::string describe_step(const Instance& instance, const Step& step, const Sample& sample,
                          const Trigger& trigger) {
  std::string text = labelled("plan:   ", instance.root);
  if (step.fault) return text + step.fault->report();
  if (step.before != instance.root) text += labelled("where   ", step.before);
  text += labelled("becomes ", step.after);
  const InputsRead reads(Term::list({instance.root, step.root}));
  if (reads.anything()) text += sample.restricted_to(reads).describe();
  return text + compare_across(instance, step, sample, trigger).describe("before", "after");
}

}  // namespace

Refutation explain_refutation(const Instance& found, Sample sample, Difference difference,
                              const Trigger& trigger, const Trigger& as_written) {
  const Signature& signature = *trigger.signature();
  Instance instance = found;
  Step step = *trigger.fire(found);
  const auto fails = [&](const Term& root, const Sample& input) {
    return trigger.any(root, [&](const Instance& other, const Step& its) {
      if (its.fault.has_value() != (difference == Difference::None)) return false;
      const bool is_wrong =
          its.fault ? Runner({trigger.signature(), root}, kStepsOnInstance)
                          .run(input.context())
                          .has_result()
                    : compare_across(other, its, input, trigger).difference == difference;
      if (is_wrong) std::tie(instance, step) = std::pair(other, its);
      return is_wrong;
    });
  };
  // A plan that the default rules have made shows what can occur, whatever its binders are.
  const bool were_apart = has_binders_apart(found.root, signature);
  for (int round = 0; round < 2; ++round) {
    shrink_plan(instance.root, signature, [&](const Term& root) {
      return (!were_apart || has_binders_apart(root, signature)) && fails(root, sample);
    });
    // A plan with a data guide is true only to the sample that the guide is of.
    if (found.only != nullptr) continue;
    sample = sample.shrunk([&](const Sample& input) { return fails(Term(instance.root), input); });
  }
  std::string details = describe_step(instance, step, sample, trigger);
  if (!as_written.fire(instance)) {
    details +=
        "A `prefer` guard stops the rule here. If it is needed for that, write it after `if`.\n";
  }
  return {std::string(step.fault ? "the result does not fit its place" : name_of(difference)),
          details};
}

std::string labelled(std::string_view label, const Term& term) {
  std::string text(label);
  for (const char c : to_text(term)) text.append(1, c).append(c == '\n' ? label.size() : 0, ' ');
  return text + "\n";
}

}  // namespace xqopt::check
