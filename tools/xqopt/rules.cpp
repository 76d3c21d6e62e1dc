#include <fmt/core.h>

#include <algorithm>

#include "rules/engine/rewriting/vocabulary.h"
#include "runtime/base/files.h"
#include "tools/xqopt/rule_choice.h"
#include "tools/xqopt/text.h"

namespace xqopt::cli {
namespace {

std::string list_phases(const RuleSet& rules) {
  size_t width = 0;
  for (const RulePtr& rule : rules.rules) width = std::max(width, rule->name.size());
  std::string text;
  for (const Phase& phase : rules.phases) {
    text += fmt::format("{}{}phase {}: {}\n", text.empty() ? "" : "\n", prefixed(phase.doc, "## "),
                        phase.name, phase.strategy());
    for (const RulePtr& rule : phase.rules) {
      text += fmt::format("  {:<{}}  {}\n", rule->name, width, rule->origin());
    }
  }
  return text;
}

std::string list_vocabulary(const RuleSet& rules) {
  std::string text;
  for (const bool tests : {true, false}) {
    text += tests ? "Tests\n" : "\nBuilders\n";
    for (const Primitive& word : vocabulary()) {
      if ((word.test != nullptr) == tests) {
        text += fmt::format("  {}\n      {}\n", word.usage, word.doc);
      }
    }
  }
  if (!rules.predicates.empty()) text += "\nPredicates of the rule files\n";
  for (const auto& predicate : rules.predicates) {
    const SourceRange& name = predicate->range;
    const std::string_view head = std::string_view(name.source->text).substr(name.begin);
    text +=
        fmt::format("  {}\n{}", head.substr(0, head.find(':')), prefixed(predicate->doc, "      "));
  }
  return text;
}

Status run_rules(const Arguments& arguments) {
  // A file among the operands is loaded; anything else names rules to describe.
  std::vector<std::string> files;
  std::vector<std::string> names;
  for (const std::string& operand : arguments.operands) {
    (operand.ends_with(".rules") ? files : names).push_back(operand);
  }
  const RuleSet rules = RuleChoice(arguments, files).load();
  std::string text;
  for (const std::string& name : names) {
    for (const RulePtr& rule : rules_named(rules, name)) {
      text += fmt::format("{}# {}\n{}{}\n", text.empty() ? "" : "\n", rule->origin(),
                          prefixed(rule->doc, "## "), rule->range.text());
    }
  }
  if (names.empty()) {
    text = arguments.has("--vocabulary") ? list_vocabulary(rules) : list_phases(rules);
  }
  write_output(text);
  return kFine;
}

}  // namespace

Command rules_command() {
  return {
      "rules", "[RULE...]", "List the loaded rules by phase, or show those named",
      rule_options() + Options{{"-a,--algebra", "NAME", "The algebra whose rules to load"},
                               {"--vocabulary", "", "List what guards and right sides can call"},
                               strict_option()},
      run_rules};
}

}  // namespace xqopt::cli
