#include "tools/xqopt/verify.h"

#include <fmt/core.h>

#include "rules/engine/checking/case_file.h"
#include "rules/engine/checking/equivalence.h"
#include "rules/engine/rewriting/explain.h"

namespace xqopt::cli {

Options verify_options() {
  return {{"--verify", "", "Compare the plan after each firing with Core, and name a guilty rule"},
          {"--save-case", "FILE", "Add what --verify finds to a file of regression cases"}};
}

bool verify(const Input& input, const Rewritten& rewritten, DynamicContext& context,
            const Arguments& arguments) {
  const check::Runner reference(input.core.value_or(input.plan), UINT64_MAX);
  const std::string_view original = input.core ? "Core" : "the given plan";
  const std::optional<check::Blame> blame =
      check::find_blame(reference, input.plan, rewritten.firings, context, UINT64_MAX);
  if (!blame) {
    report(fmt::format("verified: none of {} firings changes the result of {} on this input\n",
                       rewritten.firings.size(), original));
    return true;
  }
  const Firing* firing = blame->firing;
  const std::string culprit = firing == nullptr ? "the translation" : "rule " + firing->rule->name;
  report(fmt::format("{} changes the result ({})\n{}{}", culprit,
                     name_of(blame->comparison.difference),
                     firing == nullptr ? "" : describe_firing(*firing),
                     blame->comparison.describe(original, "after it")));

  check::Hints hints;
  hints.add(reference.plan());
  const std::optional<check::Counterexample> example =
      check::shrink_difference(reference, check::Runner(blame->plan, UINT64_MAX),
                               check::Sample::copy_of(context, hints.input_names()));
  if (example) {
    report("\nThe smallest input found that shows it:\n" + example->sample.describe() +
           example->comparison.describe(original, "after it"));
  }
  if (const auto path = arguments.value("--save-case")) {
    if (!example) throw Error("", "no case is saved: it cannot hold the inputs that show this");
    check::append_case(
        *path, culprit + " keeps the result",
        fmt::format("algebra: {}\n{}{}{}{}", input.plan.signature->name,
                    rule_fields(arguments, *path), arguments.has("--guide") ? "guide: yes\n" : "",
                    example->sample.case_fields(),
                    check::case_sections(input.source->text, *example)));
    report(fmt::format("saved as a case in {}\n", *path));
  }
  return false;
}

}  // namespace xqopt::cli
