#include <fmt/core.h>

#include <algorithm>

#include "algebra/kernel/primitives.h"
#include "algebra/registry.h"
#include "grammar/notation/signature_reader.h"
#include "rules/engine/loading/proof_status.h"
#include "rules/engine/rewriting/vocabulary.h"
#include "tools/api/bench.h"
#include "tools/api/parts/rule_choice.h"

namespace xqopt::api {
namespace {

AlgebraEntry algebra_entry(const Signature& signature) {
  const auto attribute = [&](std::string_view key) {
    const auto found = signature.attributes.find(key);
    return found == signature.attributes.end() || found->second.empty() ? "" : found->second[0];
  };
  AlgebraEntry entry{signature.name, attribute("title"), attribute("works-on"), signature.doc};
  for (const auto& sort : signature.all_sorts()) {
    entry.sorts.push_back({sort->name, sort->doc, sort->choices});
  }
  for (const Operator* op : signature.operators()) {
    entry.operators.push_back({op->name, op->declaration(), std::string(op->attribute("symbol")),
                               op->doc, op->meaning ? std::string(op->meaning.text()) : ""});
  }
  for (const kernel::Primitive& primitive : kernel::primitives()) {
    entry.primitives.push_back({std::string(primitive.usage), std::string(primitive.doc),
                                (primitive.traits & kernel::Primitive::kStructural) == 0});
  }
  for (const SourceRange& function : signature.kernel_functions) {
    entry.functions.emplace_back(function.text());
  }
  return entry;
}

std::vector<RuleEntry> rule_entries(const std::vector<RulePtr>& rules, const RuleSet& all) {
  std::vector<RuleEntry> entries;
  for (const RulePtr& rule : rules) {
    entries.push_back({rule->name, rule->family, rule->origin(), rule->priority, rule->doc,
                       std::string(rule->range.text()),
                       std::string(recorded_proof(*rule, all.signature->name))});
  }
  return entries;
}

std::vector<WordEntry> word_entries(const RuleSet& rules) {
  std::vector<WordEntry> words;
  for (const Primitive& word : vocabulary()) {
    words.push_back({word.test != nullptr ? "test" : "builder", std::string(word.usage),
                     std::string(word.doc)});
  }
  for (const auto& predicate : rules.predicates) {
    const SourceRange& name = predicate->range;
    const std::string_view head = std::string_view(name.source->text).substr(name.begin);
    const bool has_cases = predicate->kind != Predicate::Kind::Condition;
    const bool is_function = predicate->kind == Predicate::Kind::Function;
    words.push_back({"predicate",
                     has_cases ? predicate->name + (is_function ? "(...) =>" : "(?e)")
                               : std::string(head.substr(0, head.find(':'))),
                     predicate->doc});
  }
  return words;
}

}  // namespace

std::vector<AlgebraEntry> Workbench::algebras() const {
  return bench_->call([] {
    std::vector<AlgebraEntry> entries;
    for (const Algebra& algebra : xqopt::algebras()) {
      entries.push_back(algebra_entry(*shipped_signature(algebra.name)));
    }
    return entries;
  });
}

AlgebraEntry Workbench::algebra(const RuleOptions& options) const {
  return bench_->call(
      [&] { return algebra_entry(*parts::RuleChoice(options, {}).load().signature); });
}

RuleCatalog Workbench::rules(const RuleOptions& options) const {
  return bench_->call([&] {
    const RuleSet loaded = parts::RuleChoice(options).load();
    RuleCatalog catalog{
        loaded.signature->name, rule_entries(loaded.rules, loaded), {}, word_entries(loaded)};
    for (const Phase& phase : loaded.phases) {
      catalog.phases.push_back(
          {phase.name, phase.strategy(), phase.doc, rule_entries(phase.rules, loaded)});
    }
    return catalog;
  });
}

std::vector<RuleEntry> RuleCatalog::named(const std::string& name) const {
  std::vector<RuleEntry> found;
  std::vector<std::string> known;
  for (const RuleEntry& rule : rules) {
    if (rule.family == name) found.push_back(rule);
    known.push_back(rule.name);
  }
  if (!found.empty()) return found;
  if (const auto rule = std::ranges::find(rules, name, &RuleEntry::name); rule != rules.end()) {
    return {*rule};
  }
  throw public_error(
      xqopt::Error("", fmt::format("no rule '{}' is loaded{}", name, suggestion(name, known))),
      false);
}

}  // namespace xqopt::api
