#include "rules/engine/rewriting/matcher.h"

#include "rules/engine/rewriting/attempt.h"
#include "runtime/base/error.h"
#include "runtime/base/stack.h"

namespace xqopt {

void Attempt::spend(const SourceRange& where) {
  // List patterns and `holding` can make the work of one attempt exponential.
  constexpr long kMostSteps = 50'000'000;
  check_stack();
  if (++steps_ > kMostSteps) throw LimitError("this pattern has too many ways to match", where);
}

Term apply_rule(const Rule& rule, const Occurrence& occurrence, NameSupply& names,
                const MatchOptions& options) {
  long steps = 0;
  Attempt attempt(rule.slot_names.size(), rule.guards, occurrence, names, options.miss, steps);
  Term result;
  const auto finish = [&] {
    result = attempt.build(rule.right, options.translations);
    if (!result || (result == occurrence.term() && options.translations == nullptr)) {
      return attempt.note(rule.right.range, Attempt::Failed::SearchOrResult, [&] {
        return std::string(
            result ? "is the term that matched"
                   : "cannot be built: a builder knows no value, or would capture a variable");
      });
    }
    for (size_t i = 0; options.bindings != nullptr && i < rule.slot_names.size(); ++i) {
      if (const Term& value = attempt.values()[i].term) {
        options.bindings->emplace_back(rule.slot_names[i], value);
      }
    }
    return true;
  };
  try {
    const bool fired =
        attempt.match(rule.left, occurrence, [&] { return attempt.guards_hold(finish); });
    return fired ? result : Term();
  } catch (const LimitError& error) {
    if (error.range()) throw;
    throw LimitError(error.message() + ", in rule " + rule.name, rule.range);
  }
}

}  // namespace xqopt
