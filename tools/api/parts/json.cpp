// `--emit json`. Its keys are a promise to programs: add to them, and change none.

#include <nlohmann/json.hpp>

#include "algebra/term/printer.h"
#include "tools/api/parts/emit.h"

namespace xqopt::parts {
namespace {

using Json = nlohmann::ordered_json;

Json atom_json(const Term& atom) {
  switch (atom.kind()) {
    case Term::Kind::Variable: return {{"variable", atom.text()}};
    case Term::Kind::String: return {{"string", atom.text()}};
    case Term::Kind::Number: return {{"number", atom.text()}};
    default: return {{"word", atom.text()}};
  }
}

/// Operators are a flat list, children first, so that shared subplans stand once.
Json plan_json(const Plan& plan) {
  Json operators = Json::array();
  std::unordered_map<Term, size_t> numbers;
  const auto reference = [&](const Term& term) {
    return term.is_apply() ? Json{{"operator", numbers.at(term)}} : atom_json(term);
  };
  const auto references = [&](Term::Span terms) {
    Json list = Json::array();
    for (const Term& term : terms) list.push_back(reference(term));
    return list;
  };
  for_each_subterm(plan.root, [&](const Term& term) {
    if (!term.is_apply()) return;
    Json entry = {{"name", term.op().name},
                  {"sort", term.op().sort->name},
                  {"statics", references(term.statics())},
                  {"dependents", references(term.dependents())},
                  {"inputs", references(term.inputs())}};
    if (const SourceRange place = plan.places->find(term)) {
      entry["source"] = {
          {"file", place.source->name}, {"line", place.line()}, {"column", place.column()}};
    }
    numbers.emplace(term, operators.size());
    operators.push_back(std::move(entry));
  });
  return {
      {"text", to_text(plan)}, {"root", reference(plan.root)}, {"operators", std::move(operators)}};
}

}  // namespace

std::string to_json(const Optimization& optimization, const std::vector<Stage>& listed) {
  Json stages = Json::array();
  for (const Stage& stage : listed) {
    Json rules = Json::array();
    for (const auto& [name, count] : stage.rules) {
      rules.push_back({{"name", name}, {"firings", count}});
    }
    stages.push_back(
        {{"title", stage.title}, {"rules", std::move(rules)}, {"text", to_text(stage.plan)}});
  }
  const Json document = {
      {"format", 1},
      {"algebra", optimization.plan().signature->name},
      {"stop", optimization.stop == Optimization::Stop::Fixpoint ? "fixpoint" : "stop-after"},
      {"firings", optimization.firings},
      {"plan", plan_json(optimization.plan())},
      {"stages", std::move(stages)}};
  return document.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace xqopt::parts
