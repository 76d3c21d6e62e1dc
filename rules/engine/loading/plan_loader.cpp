#include "rules/engine/loading/plan_loader.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "algebra/registry.h"
#include "algebra/term/scope.h"
#include "grammar/notation/data_folder.h"
#include "grammar/notation/plan_reader.h"
#include "rules/engine/loading/rule_loader.h"
#include "runtime/base/error.h"

namespace xqopt {
namespace {

std::string_view after_blanks(std::string_view text) {
  while (true) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\n"), text.size()));
    if (!text.starts_with("\u00A0")) return text;
    text.remove_prefix(2);
  }
}

/// In a DAG, columns are meant to share their names.
Plan renamed_apart(const Plan& plan) {
  if (plan.signature->is_dag()) return plan;
  const Term apart = rename_apart(plan.root);
  plan.places->inherit(apart, plan.root);
  return plan.with_root(apart);
}

}  // namespace

bool is_plan(const Source& source) {
  if (source.name.ends_with(".plan")) return true;
  std::string_view text = after_blanks(source.text);
  while (text.starts_with('#') || text.starts_with("format ")) {
    text = after_blanks(text.substr(std::min(text.find('\n'), text.size())));
  }
  constexpr std::string_view kKeyword = "algebra";
  if (!text.starts_with(kKeyword)) return false;
  text.remove_prefix(kKeyword.size());
  // `algebra div 2` and `algebracore` are queries.
  const std::string_view name = after_blanks(text);
  const std::string_view next_line = name.substr(std::min(name.find('\n'), name.size()));
  const auto is_named = [&](const Algebra& algebra) { return name.starts_with(algebra.name); };
  return name.size() < text.size() && (std::ranges::any_of(algebras(), is_named) ||
                                       after_blanks(next_line).starts_with("import \""));
}

std::string algebra_of(const syntax::PlanFile& file, std::string_view otherwise) {
  return named_algebra(file.algebra, file.imports).value_or(std::string(otherwise));
}

Plan load_plan(const syntax::PlanFile& file, const RuleSet& rules) {
  const std::string algebra = algebra_of(file, rules.signature->designation());
  if (algebra != rules.signature->designation()) {
    return load_plan(file, load_rules(algebra, {}, {}, rules.typos));
  }
  std::vector<syntax::Name> imports = file.imports;
  for (syntax::Name& import : imports) {
    // The printer writes the path as it was given, which may be relative to the working folder.
    const std::string beside = resolve_beside(import.range.source->name, import.text);
    if (std::error_code ignored; std::filesystem::exists(beside, ignored)) import.text = beside;
  }
  ImportedOperators imported = import_operators(rules, imports);
  Plan plan = read_plan(file, std::make_shared<const Signature>(std::move(imported.visible)));
  plan.signature = imported.all;
  return renamed_apart(plan);
}

Plan load_plan_of_case(const syntax::PlanFile& file, const RuleSet& rules) {
  const std::string algebra = algebra_of(file, rules.signature->designation());
  const bool is_other = algebra != rules.signature->designation();
  return renamed_apart(
      read_plan(file, is_other ? load_rules(algebra, {}).signature : rules.signature));
}

Plan load_plan(const SourcePtr& source, std::string_view algebra) {
  const syntax::PlanFile file = syntax::parse_plan(source);
  return load_plan(file, load_rules(algebra_of(file, algebra), {}));
}

Plan in_algebra(const Plan& plan, std::string_view algebra, std::string_view name,
                const TranslationOptions& options) {
  const std::string& own = plan.signature->name;
  const Algebra& target = find_algebra(algebra);
  if (own == target.name) return plan;
  if (own != "core") {
    throw Error("", fmt::format("{} is a plan in {}; only queries and Core plans translate to {}",
                                name, own, algebra));
  }
  // A translation knows only the operators that Core itself has.
  const Term expanded = expand_definitions(plan.root, plan.places.get());
  return translate(expanded == plan.root ? plan : renamed_apart(plan.with_root(expanded)), target,
                   options);
}

}  // namespace xqopt
