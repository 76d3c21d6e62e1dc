#include "tools/python/binding.h"

namespace xqopt::python {
namespace {

py::object prove(const api::Workbench& workbench, const py::object& rules,
                 const py::kwargs& given) {
  Keywords keywords(given);
  auto options = options_for_judging<api::ProveOptions>(rules, keywords);
  keywords.take("check", options.check);
  keywords.take("explain", options.explain);
  keywords.take("time_limit", options.time_limit);
  keywords.finish();
  const api::ProveReport found = unlocked([&] { return workbench.prove(options); });
  py::list rows;
  std::string text;
  for (const api::RuleProof& one : found.proofs) {
    rows.append(py::dict("rule"_a = one.rule, "origin"_a = to_str(one.origin),
                         "verdict"_a = one.verdict, "longest_list"_a = one.longest_list,
                         "holds_both_ways"_a = one.holds_both_ways, "lemmas"_a = one.lemmas,
                         "reason"_a = to_str(one.reason), "details"_a = to_str(one.details),
                         "normal_forms"_a = to_str(one.normal_forms), "smt"_a = to_str(one.smt)));
    text += one.report;
  }
  return make_list("ProveReport", rows,
                   py::dict("ok"_a = found.ok(), "text"_a = to_str(text + found.summary())));
}

void bind_prove(Module& module) {
  module.add_type("ProveReport", "TableReport", "A row for each rule.");
  module.workbench.def("prove", prove, "rules"_a, "Proves each rule, or refutes it.");
}

const Binding prove_binding(bind_prove);

}  // namespace
}  // namespace xqopt::python
