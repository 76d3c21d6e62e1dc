#include "rules/engine/rewriting/rule.h"

#include <fmt/core.h>

#include <algorithm>

#include "grammar/notation/data_folder.h"
#include "runtime/base/error.h"

namespace xqopt {
namespace {

/// Whether something that is called `own` is meant by `name`. `shipped:NAME` always means the
/// shipped one, even if no user has taken its name.
bool answers_to(std::string_view own, bool is_shipped, std::string_view name) {
  return own == name || (is_shipped && own == without_shipped_prefix(name));
}

}  // namespace

std::string Rule::origin() const {
  std::string_view file = range.source->name;
  if (file.starts_with(data_folder() + "/rules/")) file.remove_prefix(data_folder().size() + 1);
  return fmt::format("{}:{}", file, range.line());
}

std::string Phase::strategy() const {
  if (searches) return "search";
  return fmt::format("{}{} {}", is_final ? "final " : "", to_fixpoint ? "fixpoint" : "once",
                     top_down ? "top-down" : "bottom-up");
}

RulePtr RuleSet::find(std::string_view rule) const {
  const auto found = std::ranges::find_if(
      rules, [&](const RulePtr& own) { return answers_to(own->name, own->shipped, rule); });
  if (found != rules.end()) return *found;
  std::vector<std::string> known;
  for (const RulePtr& other : rules) known.push_back(other->name);
  throw Error("", fmt::format("no rule '{}' is loaded{}", rule, suggestion(rule, known)));
}

std::vector<RulePtr> RuleSet::family(std::string_view name) const {
  std::vector<RulePtr> members;
  std::ranges::copy_if(rules, std::back_inserter(members), [&](const RulePtr& rule) {
    return answers_to(rule->family, rule->shipped, name);
  });
  return members;
}

void RuleSet::disable(std::string_view name) {
  const auto is_that_phase = [&](const Phase& phase) {
    return answers_to(phase.name, phase.shipped, name);
  };
  const auto is_that_rule = [&](const RulePtr& rule) {
    return answers_to(rule->name, rule->shipped, name);
  };
  if (family(name).empty() && std::ranges::none_of(phases, is_that_phase)) find(name);
  const bool names_rule = std::ranges::any_of(rules, is_that_rule);
  for (Phase& phase : phases) {
    std::erase_if(phase.rules, [&](const RulePtr& rule) {
      if (names_rule) return is_that_rule(rule);
      return answers_to(rule->family, rule->shipped, name) || is_that_phase(phase);
    });
  }
}

}  // namespace xqopt
