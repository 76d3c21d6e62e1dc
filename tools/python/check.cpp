#include "tools/python/binding.h"

namespace xqopt::python {
namespace {

api::CheckOptions check_options(const py::object& rules, Keywords& keywords) {
  auto options = options_for_judging<api::CheckOptions>(rules, keywords);
  keywords.take("instances", options.instances);
  return options;
}

py::object check(const api::Workbench& workbench, const py::object& rules,
                 const py::kwargs& given) {
  Keywords keywords(given);
  api::CheckOptions options = check_options(rules, keywords);
  keywords.take("warnings", options.warnings);
  keywords.finish();
  const api::CheckReport found = unlocked([&] { return workbench.check(options); });
  py::list rows;
  std::string text;
  for (const api::RuleVerdict& one : found.verdicts) {
    rows.append(py::dict("rule"_a = one.rule, "origin"_a = to_str(one.origin),
                         "verdict"_a = one.verdict, "summary"_a = one.summary,
                         "instances"_a = one.instances, "documents"_a = one.documents,
                         "not_covered"_a = one.not_covered, "details"_a = to_str(one.details)));
    text += one.report;
  }
  py::list warnings;
  for (const auto& [rule, kind, report] : found.warnings) {
    warnings.append(py::dict("rule"_a = rule, "kind"_a = kind, "text"_a = to_str(report)));
    text += report;
  }
  py::list cycles;
  for (const api::RuleCycle& cycle : found.cycles) {
    cycles.append(cycle.rules);
    text += cycle.report;
  }
  return make_list("CheckReport", rows,
                   py::dict("ok"_a = found.ok(), "warnings"_a = make_list("Table", warnings),
                            "cycles"_a = cycles, "text"_a = to_str(text + found.summary())));
}

py::object mutate(const api::Workbench& workbench, const py::object& rules,
                  const py::kwargs& given) {
  Keywords keywords(given);
  const api::CheckOptions options = check_options(rules, keywords);
  keywords.finish();
  const api::MutationReport found = unlocked([&] { return workbench.mutate(options); });
  py::list rows;
  std::string text;
  for (const api::MutantVerdict& one : found.mutants) {
    rows.append(py::dict("rule"_a = one.rule, "origin"_a = to_str(one.origin),
                         "guard"_a = one.guard, "refuted"_a = one.refuted));
    text += one.report;
  }
  return make_list("MutationReport", rows,
                   py::dict("percent_refuted"_a = found.percent_refuted(),
                            "text"_a = to_str(text + found.summary())));
}

void bind_check(Module& module) {
  module.add_type("CheckReport", "TableReport", "A row for each rule.");
  module.add_type("MutationReport", "TableReport", "A row for each guard that was dropped.");
  module.workbench.def("check", check, "rules"_a, "Searches for a counterexample to each rule.")
      .def("mutate", mutate, "rules"_a, "Drops each guard in turn, and checks what is left.");
}

const Binding check_binding(bind_check);

}  // namespace
}  // namespace xqopt::python
