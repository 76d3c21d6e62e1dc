#include "rules/engine/proving/lemmas.h"

#include "grammar/notation/data_folder.h"
#include "runtime/base/error.h"

namespace xqopt::proof {
namespace {

/// Any value of a lemma's parameter.
NormalForm any_of_domain(const kernel::Definition& lemma, size_t parameter, NormalForms& forms,
                         Formulas& variables) {
  Logic& logic = forms.logic;
  const std::string& domain = lemma.domains[parameter];
  const auto variable = [&](Domain of) {
    return variables.emplace_back(logic.fresh("parameter", of));
  };
  if (domain == "items") return forms.items_of(variable(Domain::Seq), lemma.parameters[parameter]);
  if (domain == "integer") return NormalForms::one(logic.integer_item(variable(Domain::Int)));
  if (domain == "item" || domain == "node-test") return NormalForms::one(variable(Domain::Item));
  throw Error("", "a lemma's parameter ranges over item, items, integer or node-test", lemma.range);
}

/// The primitives that a formula is about. Every question asks for kinds, so those do not count.
std::set<std::string> subjects_of(Formula statement) {
  std::set<std::string> subjects;
  for_each_part({statement}, [&](Formula part) {
    if (part->kind != FormulaNode::Kind::Symbol) return;
    const std::string name = part->name.substr(0, part->name.find(" fails"));
    if (name.starts_with("fn:") || kernel::find_primitive(name) != nullptr) subjects.insert(name);
  });
  for (const char* common : {"kind", "is-node", "is-atomic"}) subjects.erase(common);
  return subjects;
}

}  // namespace

Lemmas::Lemmas(kernel::Meanings& meanings) {
  for (const char* file : {"guards.kernel", "library.kernel", "axes.kernel", "invariants.kernel"}) {
    for (const kernel::Definition* definition :
         meanings.add_file(read_source(data_folder() + "/rules/proof/" + file))) {
      if (definition->kind == kernel::Definition::Kind::Lemma) statements.push_back(definition);
      if (definition->name.starts_with("invariant-")) invariants.push_back(definition);
      if (definition->kind == kernel::Definition::Kind::Model) {
        models.emplace(definition->name, definition);
      }
    }
  }
}

void Lemmas::teach(NormalForms& forms, const kernel::Meanings& meanings) const {
  const Instance no_holes;
  for (const kernel::Definition* lemma : statements) {
    Evaluator evaluator(forms, meanings, models, no_holes);
    Formulas variables;
    std::vector<NormalForm> arguments;
    for (size_t i = 0; i < lemma->parameters.size(); ++i) {
      arguments.push_back(any_of_domain(*lemma, i, forms, variables));
    }
    const Formula statement = forms.logic.all(evaluator.claims_of(*lemma, arguments, {variables}));
    forms.theory.add_lemma(lemma->name, statement, subjects_of(statement));
  }
  forms.summaries.clear();
}

}  // namespace xqopt::proof
