#include "rules/engine/loading/translation.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "grammar/notation/data_folder.h"
#include "rules/engine/loading/rule_loader.h"
#include "runtime/base/workspace.h"

namespace xqopt {
namespace {

/// Null for an algebra that has no such family.
const Optimizer* rules_of_translation(const Algebra& algebra) {
  struct ByAlgebra : std::map<const Algebra*, std::optional<Optimizer>> {};
  auto& known = Workspace::part<ByAlgebra>();
  if (!known.contains(&algebra)) {
    const std::string path =
        fmt::format("{}/rules/{}/translation.rules", data_folder(), algebra.name);
    std::error_code ignored;
    const bool has_family = !algebra.users_signature && std::filesystem::exists(path, ignored);
    known.emplace(&algebra, has_family ? std::optional(Optimizer(load_rules(algebra.name, {path})))
                                       : std::nullopt);
  }
  const std::optional<Optimizer>& rules = known.at(&algebra);
  return rules ? &*rules : nullptr;
}

RuleSet without_rules(RuleSet rules, const std::vector<std::string>& disabled) {
  for (const std::string& name : disabled) {
    const std::string_view plain = without_shipped_prefix(name);
    const auto is_meant = [&](const RulePtr& rule) {
      return rule->name == plain || rule->family == plain;
    };
    if (std::ranges::any_of(rules.rules, is_meant)) rules.disable(name);
  }
  return rules;
}

}  // namespace

Plan translate(const Plan& core, const Algebra& algebra, const TranslationOptions& options) {
  Plan plan{algebra.signature(), {}, core.places};
  plan.root = algebra.translate != nullptr ? algebra.translate(core, *plan.signature)
                                           : translate_by_rules(core, *plan.signature);
  const Optimizer* rules = options.canonical ? nullptr : rules_of_translation(algebra);
  if (rules == nullptr) return plan;
  RewriteOptions rewriting;
  rewriting.on_firing = options.on_firing;
  const Optimization done =
      options.disabled.empty()
          ? rules->optimize(plan, rewriting)
          : Optimizer(without_rules(rules->rules(), options.disabled)).optimize(plan, rewriting);
  return plan.with_root(done.plan().root);
}

}  // namespace xqopt
