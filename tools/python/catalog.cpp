#include "tools/python/binding.h"

namespace xqopt::python {
namespace {

api::RuleOptions catalog_options(const py::kwargs& given) {
  Keywords keywords(given);
  api::RuleOptions options;
  keywords.take(options);
  keywords.finish();
  return options;
}

py::object rule_table(const api::Workbench& workbench, const py::kwargs& given) {
  const api::RuleOptions options = catalog_options(given);
  py::list rows;
  for (const api::PhaseEntry& phase : unlocked([&] { return workbench.rules(options).phases; })) {
    for (const api::RuleEntry& rule : phase.rules) {
      rows.append(py::dict("phase"_a = phase.name, "strategy"_a = phase.strategy,
                           "rule"_a = rule.name, "family"_a = to_str(rule.family),
                           "origin"_a = to_str(rule.origin), "priority"_a = rule.priority,
                           "doc"_a = rule.doc, "text"_a = rule.text, "proof"_a = rule.proof));
    }
  }
  return make_list("Table", rows);
}

py::object word_table(const api::Workbench& workbench, const py::kwargs& given) {
  const api::RuleOptions options = catalog_options(given);
  py::list rows;
  for (const api::WordEntry& word : unlocked([&] { return workbench.rules(options).vocabulary; })) {
    rows.append(py::dict("kind"_a = word.kind, "usage"_a = word.usage, "doc"_a = word.doc));
  }
  return make_list("Table", rows);
}

py::object algebra_table(const api::Workbench& workbench) {
  py::list rows;
  for (const api::AlgebraEntry& one : unlocked([&] { return workbench.algebras(); })) {
    rows.append(py::dict("name"_a = one.name, "title"_a = one.title, "works_on"_a = one.works_on));
  }
  return make_list("Table", rows);
}

py::object operator_table(const api::Workbench& workbench, const py::kwargs& given) {
  const api::RuleOptions options = catalog_options(given);
  py::list rows;
  for (const api::OperatorEntry& op :
       unlocked([&] { return workbench.algebra(options).operators; })) {
    rows.append(py::dict("name"_a = op.name, "declaration"_a = op.declaration,
                         "symbol"_a = op.symbol, "doc"_a = op.doc, "meaning"_a = op.meaning));
  }
  return make_list("Table", rows);
}

void bind_catalog(Module& module) {
  module.workbench.def("rules", rule_table, "The loaded rules, phase by phase.")
      .def("vocabulary", word_table, "What guards and right sides can call.")
      .def("algebras", algebra_table, "The shipped algebras, the default first.")
      .def("operators", operator_table,
           "The operators of an algebra, and those that rules declare.");
}

const Binding catalog_binding(bind_catalog);

}  // namespace
}  // namespace xqopt::python
