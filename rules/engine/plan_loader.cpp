#include "rules/engine/plan_loader.h"

#include <filesystem>

#include "algebra/term/scope.h"
#include "grammar/notation/data_folder.h"
#include "grammar/notation/plan_reader.h"
#include "rules/engine/rule_loader.h"
#include "runtime/base/error.h"

namespace xqopt {

Plan load_plan(const SourcePtr& source, std::string_view algebra,
               const std::vector<std::string>& rule_files) {
  const syntax::PlanFile file =
      syntax::parse_plan({source, 0, static_cast<uint32_t>(source->text.size())});
  std::vector<std::string> imports;
  for (const syntax::Name& import : file.imports) {
    // The printer writes the path as it was given, which may be relative to the working folder.
    const std::string beside = resolve_beside(source->name, import.text);
    std::error_code ignored;
    imports.push_back(std::filesystem::exists(beside, ignored) ? beside : import.text);
  }
  const std::string own(file.algebra ? file.algebra->text : algebra);
  if (own == algebra) imports.insert(imports.end(), rule_files.begin(), rule_files.end());
  try {
    const Plan plan = read_plan(file, load_rules(own, imports).signature);
    const Term apart =
        plan.signature->attributes.contains("dag") ? plan.root : rename_apart(plan.root);
    plan.places->inherit(apart, plan.root);
    return plan.with_root(apart);
  } catch (Error& error) {
    if (file.algebra) error.locate(file.algebra->range);
    throw;
  }
}

Plan adopt_operators(const Plan& plan, const RuleSet& rules) {
  const auto adopt = [&](const Term& term) {
    if (!term.is_apply() || !term.op().expand) return term;
    const Operator* same = rules.signature->find(term.op().name, term.op().sort->name);
    if (same == nullptr || same->declaration() != term.op().declaration()) return term;
    return with_operator(term, *same, {term.children().begin(), term.children().end()});
  };
  return plan.with_root(transform(plan.root, adopt, plan.places.get()));
}

}  // namespace xqopt
