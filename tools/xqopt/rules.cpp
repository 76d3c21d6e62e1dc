#include <fmt/core.h>

#include <algorithm>

#include "runtime/base/error.h"
#include "tools/api/parts/text.h"
#include "tools/xqopt/options.h"
#include "tools/xqopt/output.h"

namespace xqopt::cli {
namespace {

using parts::prefixed;

std::string origin_and_proof(const api::RuleEntry& rule) {
  return rule.proof.empty() ? rule.origin : rule.origin + "  " + rule.proof;
}

std::string list_phases(const api::RuleCatalog& catalog) {
  size_t width = 0;
  for (const api::RuleEntry& rule : catalog.rules) width = std::max(width, rule.name.size());
  std::string text;
  for (const api::PhaseEntry& phase : catalog.phases) {
    text += fmt::format("{}{}phase {}: {}\n", text.empty() ? "" : "\n", prefixed(phase.doc, "## "),
                        phase.name, phase.strategy);
    for (const api::RuleEntry& rule : phase.rules) {
      text += fmt::format("  {:<{}}  {}\n", rule.name, width, origin_and_proof(rule));
    }
  }
  return text;
}

std::string list_vocabulary(const api::RuleCatalog& catalog) {
  std::string text;
  for (const auto& [kind, title] : {std::pair("test", "Tests\n"),
                                    {"builder", "\nBuilders\n"},
                                    {"predicate", "\nPredicates of the rule files\n"}}) {
    std::string words;
    for (const api::WordEntry& word : catalog.vocabulary) {
      if (word.kind == kind) words += "  " + word.usage + "\n" + prefixed(word.doc, "      ");
    }
    if (!words.empty()) text += title + words;
  }
  return text;
}

void write_graph(const api::RuleGraph& graph, const Output& output) {
  if (output.is_folder || output.kind == Output::Kind::Page || !output.emit.empty()) {
    throw Error("", "the graph of the rules goes to a .dot, .svg, .png, .pdf or .txt file");
  }
  output.write(output.kind == Output::Kind::Picture ? graph.render(output.format) : graph.text());
}

Status run_rules(const api::Workbench& workbench, const Arguments& arguments) {
  // A file among the operands is loaded; anything else names rules to describe.
  api::RuleOptions options = chosen_rules(arguments);
  std::vector<std::string> names;
  for (const std::string& operand : arguments.operands) {
    (operand.ends_with(".rules") ? options.rules : names).push_back(operand);
  }
  if (arguments.has("--graph") || arguments.has("--dot") || arguments.has("--output")) {
    write_graph(workbench.rule_graph({options, names}), chosen_output(arguments));
    return kFine;
  }
  const api::RuleCatalog catalog = workbench.rules(options);
  std::string text;
  for (const std::string& name : names) {
    for (const api::RuleEntry& rule : catalog.named(name)) {
      text += fmt::format("{}# {}\n{}{}\n", text.empty() ? "" : "\n", origin_and_proof(rule),
                          prefixed(rule.doc, "## "), rule.text);
    }
  }
  if (names.empty()) {
    text = arguments.has("--vocabulary") ? list_vocabulary(catalog) : list_phases(catalog);
  }
  print(text);
  return kFine;
}

}  // namespace

Command rules_command() {
  return {
      "rules",
      "[RULE...]",
      "List the loaded rules by phase, or show those named",
      rule_options() + Options{{"-a,--algebra", "NAME", "The algebra whose rules to load"},
                               {"--vocabulary", "", "List what guards and right sides can call"},
                               {"--graph", "", "List which rules can feed which"},
                               {"--dot", "", "Draw that graph in DOT"},
                               {"-o,--output", "FILE", "Draw it into FILE.{dot,svg,png,pdf}"},
                               strict_option()},
      run_rules,
      planned_output};
}

}  // namespace xqopt::cli
