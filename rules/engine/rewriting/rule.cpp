#include "rules/engine/rewriting/rule.h"

#include <fmt/core.h>

#include <algorithm>

#include "grammar/notation/data_folder.h"
#include "runtime/base/error.h"

namespace xqopt {

bool Rule::is_shipped() const { return range.source->name.starts_with(data_folder() + "/rules/"); }

std::string Rule::origin() const {
  std::string_view file = range.source->name;
  if (is_shipped()) file.remove_prefix(data_folder().size() + 1);
  return fmt::format("{}:{}", file, range.line());
}

std::string Phase::strategy() const {
  return fmt::format("{} {}", to_fixpoint ? "fixpoint" : "once",
                     top_down ? "top-down" : "bottom-up");
}

RulePtr RuleSet::find(std::string_view rule) const {
  const auto found = std::ranges::find(rules, rule, &Rule::name);
  if (found != rules.end()) return *found;
  std::vector<std::string> known;
  for (const RulePtr& other : rules) known.push_back(other->name);
  throw Error("", fmt::format("no rule '{}' is loaded{}", rule, suggestion(rule, known)));
}

std::vector<RulePtr> RuleSet::family(std::string_view name) const {
  std::vector<RulePtr> members;
  std::ranges::copy_if(rules, std::back_inserter(members),
                       [&](const RulePtr& rule) { return rule->family == name; });
  return members;
}

void RuleSet::disable(std::string_view name) {
  const bool is_family = !family(name).empty();
  const bool is_phase = std::ranges::count(phases, name, &Phase::name) > 0;
  const bool is_rule = std::ranges::count(rules, name, &Rule::name) > 0;
  if (!is_family && !is_phase) find(name);
  for (Phase& phase : phases) {
    std::erase_if(phase.rules, [&](const RulePtr& rule) {
      return is_rule ? rule->name == name : rule->family == name || phase.name == name;
    });
  }
}

}  // namespace xqopt
