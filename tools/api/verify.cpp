#include <fmt/core.h>

#include "algebra/registry.h"
#include "rules/engine/checking/case_file.h"
#include "rules/engine/checking/equivalence.h"
#include "rules/engine/rewriting/explain.h"
#include "runtime/serialize/serializer.h"
#include "tools/api/optimization.h"
#include "tools/api/parts/execution.h"

namespace xqopt::api {
namespace {

class Verifier {
 public:
  Verifier(const Optimization::State& state, const VerifyOptions& options)
      : state_(state),
        options_(options),
        reference_(check::Runner::judge(state.input.core.value_or(state.input.plan), UINT64_MAX)),
        original_(state.input.core ? "Core" : "the given plan") {}

  bool approve(DynamicContext& context, const std::string* from_engine) {
    const std::vector<xqopt::Firing>& firings = state_.firings();
    if (const auto blame =
            check::find_blame(reference_, state_.input.plan, firings, context, UINT64_MAX)) {
      explain(*blame, context);
      return result.ok = false;
    }
    say(fmt::format("verified: none of {} firings changes the result of {} on this input\n",
                    firings.size(), original_));
    if (from_engine != nullptr &&
        serialize(compile(state_.optimization.plan()).run(context)) != *from_engine) {
      say("the engine's result differs from that of the plan\n");
      result.difference = "value";
      result.ok = false;
    }
    return result.ok;
  }

  Verification result;

 private:
  void say(const std::string& text) {
    result.report += text;
    if (options_.report) options_.report(text);
  }

  void explain(const check::Blame& blame, DynamicContext& context) {
    if (blame.firing != nullptr) {
      result.rule = blame.firing->rule->name;
      result.firing = blame.firing->number;
    }
    result.difference = name_of(blame.comparison.difference);
    const std::string culprit = result.rule ? "rule " + *result.rule : "the translation";
    say(fmt::format("{} changes the result ({})\n{}{}", culprit, result.difference,
                    result.rule ? describe_firing(*blame.firing) : "",
                    blame.comparison.describe(original_, "after it")));

    check::Hints hints;
    hints.add(reference_.plan());
    const std::optional<check::Counterexample> example =
        check::shrink_difference(reference_, check::Runner(blame.plan, UINT64_MAX),
                                 check::Sample::copy_of(context, hints.input_names()));
    if (example) {
      result.input = example->sample.describe();
      say("\nThe smallest input found that shows it:\n" + *result.input +
          example->comparison.describe(original_, "after it"));
    }
    if (!options_.save_case) return;
    if (!example) {
      throw xqopt::Error("", "no case is saved: it cannot hold the inputs that show this");
    }
    save_case(*options_.save_case, culprit, *example);
  }

  void save_case(const std::string& path, const std::string& culprit,
                 const check::Counterexample& example) {
    check::append_case(path, culprit + " keeps the result",
                       fmt::format("algebra: {}\n{}{}{}{}", state_.input.plan.signature->name,
                                   parts::rule_fields(state_.options, path),
                                   state_.options.guides.empty() ? "" : "guide: yes\n",
                                   example.sample.case_fields(),
                                   check::case_sections(state_.input.source->text, example)));
    say(fmt::format("saved as a case in {}\n", path));
  }

  const Optimization::State& state_;
  const VerifyOptions& options_;
  const check::Runner reference_;
  const std::string_view original_;
};

}  // namespace

Verification Optimization::verify(const Context& context, const Execution& execution,
                                  const VerifyOptions& options) const {
  return state_->bench->call([&] {
    if (options.save_case) parts::require_case_file(state_->options, *options.save_case);
    Verifier verifier(*state_, options);
    parts::execute(
        {state_->optimization.plan(), state_->input.plan, *state_->input.source, context, execution,
         [&](DynamicContext& loaded, const std::string* from_engine) {
           return verifier.approve(loaded, from_engine) && static_cast<bool>(execution.write);
         },
         state_->input.early.get()});
    return verifier.result;
  });
}

}  // namespace xqopt::api
