#include "rules/engine/checking/warnings.h"

#include "rules/engine/checking/overlaps.h"
#include "rules/engine/checking/termination.h"

namespace xqopt::check {

std::vector<RuleWarning> find_warnings(const RulePtr& rule, const RuleSet& rules,
                                       const std::vector<Instance>& instances) {
  // Overlaps are judged by final plans, and an endless rewriting has none.
  if (std::optional<RuleWarning> endless = find_endless_rewriting(rule, rules, instances)) {
    return {std::move(*endless)};
  }
  return find_overlaps(rule, rules, instances);
}

}  // namespace xqopt::check
