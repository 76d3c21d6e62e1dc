#include "tools/python/binding.h"

namespace xqopt::python {
namespace {

using api::Optimization;

Optimization optimize(const api::Workbench& workbench, const py::object& query,
                      const py::kwargs& given) {
  Keywords keywords(given);
  api::OptimizeOptions options;
  keywords.take_rewriting(options);
  keywords.finish();
  const api::Input input = input_from(query);
  return unlocked([&] { return workbench.optimize(input, options); });
}

api::Plan translate(const api::Workbench& workbench, const py::object& query,
                    const py::kwargs& given) {
  Keywords keywords(given);
  api::OptimizeOptions options;
  keywords.take(options);
  keywords.finish();
  options.stop_after = 0;
  const api::Input input = input_from(query);
  return unlocked([&] { return workbench.optimize(input, options).plan(); });
}

std::string run(const api::Workbench& workbench, const py::object& query, const py::kwargs& given) {
  Keywords keywords(given);
  api::OptimizeOptions options;
  api::Execution execution;
  keywords.take_rewriting(options);
  keywords.take(execution);
  keywords.finish();
  if (execution.engine && !options.algebra) {
    options.algebra = api::algebra_of_engine(*execution.engine);
  }
  const api::Input input = input_from(query);
  return unlocked(
      [&] { return workbench.optimize(input, options).run(options.context, execution).xml; });
}

py::object firing_table(const Optimization& result) {
  py::list rows;
  for (const api::Firing& firing : unlocked([&] { return result.firings(); })) {
    rows.append(py::dict("number"_a = firing.number, "rule"_a = firing.rule,
                         "origin"_a = to_str(firing.origin), "phase"_a = firing.phase,
                         "before"_a = firing.before, "after"_a = firing.after,
                         "diff"_a = to_str(firing.diff)));
  }
  return make_list("Table", rows);
}

py::object statistics_table(const Optimization& result) {
  py::list rows;
  for (const api::RuleStatistics& row : result.statistics()) {
    rows.append(py::dict("rule"_a = row.rule, "attempts"_a = row.attempts,
                         "firings"_a = row.firings, "milliseconds"_a = row.milliseconds));
  }
  return make_list("Table", rows);
}

Optimization analyze(const Optimization& result, const py::kwargs& given) {
  Keywords keywords(given);
  api::Context context;
  api::AnalyzeOptions options;
  keywords.take(context);
  keywords.take("time_limit", options.time_limit);
  keywords.finish();
  return unlocked([&] { return result.analyzed(context, options); });
}

py::object stage_run_table(const Optimization& result) {
  py::list rows;
  for (const api::StageRun& run : unlocked([&] { return result.analysis(); })) {
    rows.append(py::dict("stage"_a = run.title, "milliseconds"_a = run.milliseconds,
                         "gain"_a = run.gain, "items"_a = run.items,
                         "intermediate_rows"_a = run.intermediate_rows, "stopped"_a = run.stopped,
                         "error"_a = run.error ? to_exception(*run.error) : py::none()));
  }
  return make_list("Table", rows);
}

py::object operator_run_table(const Optimization& result) {
  py::list rows;
  for (const api::StageRun& run : unlocked([&] { return result.analysis(); })) {
    for (const api::OperatorRun& op : run.operators) {
      rows.append(py::dict("stage"_a = run.title, "name"_a = op.term.name(), "text"_a = op.text,
                           "depth"_a = op.depth, "rows"_a = op.rows, "estimate"_a = op.estimate,
                           "calls"_a = op.calls, "milliseconds"_a = op.milliseconds,
                           "own_milliseconds"_a = op.own_milliseconds));
    }
  }
  return make_list("Table", rows);
}

py::object verify(const Optimization& result, const py::kwargs& given) {
  Keywords keywords(given);
  api::Context context;
  api::Execution execution;
  api::VerifyOptions options;
  keywords.take(context);
  keywords.take(execution);
  keywords.take("save_case", options.save_case);
  keywords.finish();
  const api::Verification found =
      unlocked([&] { return result.verify(context, execution, options); });
  return make_report("Verification",
                     py::dict("ok"_a = found.ok, "rule"_a = found.rule, "firing"_a = found.firing,
                              "difference"_a = found.difference, "input"_a = found.input,
                              "text"_a = to_str(found.report)));
}

py::str emit_optimization(const Optimization& result, const std::string& format,
                          const py::kwargs& given) {
  Keywords keywords(given);
  api::EmitOptions options;
  bool steps = false;
  keywords.take("steps", steps);
  keywords.take("dialect", options.dialect);
  keywords.take(options.context);
  keywords.finish();
  return to_str(unlocked([&] { return result.emit(format, options, steps); }));
}

py::bytes render_optimization(const Optimization& result, const std::string& format,
                              const py::kwargs& given) {
  Keywords keywords(given);
  bool steps = false;
  keywords.take("steps", steps);
  keywords.finish();
  return unlocked([&] { return result.render(format, steps); });
}

template <std::vector<api::Stage> (Optimization::*kStages)() const>
py::object stage_list(const Optimization& result) {
  return make_list("Stages", py::cast(unlocked([&] { return (result.*kStages)(); })));
}

void bind_optimize(Module& module) {
  const py::call_guard<py::gil_scoped_release> released;
  module.add_type("Verification", "Report", "Whether each firing keeps the result.");
  py::class_<Optimization>(module.module, "Optimization", "The way of a plan through its rules.")
      .def_property_readonly("plan", unlocked_method(&Optimization::plan))
      .def_property_readonly("stages", stage_list<&Optimization::stages>)
      .def_property_readonly("steps", stage_list<&Optimization::steps>)
      .def_property_readonly("firings", firing_table)
      .def_property_readonly("reached_fixpoint", &Optimization::reached_fixpoint)
      .def_property_readonly("statistics", statistics_table)
      .def_property_readonly("stage_runs", stage_run_table)
      .def_property_readonly("operator_runs", operator_run_table)
      .def("why_not", &Optimization::why_not, "rule"_a, released,
           "Where a rule came nearest to firing, and what failed.")
      .def("analyze", analyze, "Runs each stage, and gives a copy that holds the measurements.")
      .def("verify", verify, "Compares the plan after each firing with Core.")
      .def("emit", emit_optimization, "format"_a, "As plan, json, xquery, latex, sql or q.")
      .def("render", render_optimization, "format"_a = "svg",
           "The stages as the bytes of a dot, svg, png or pdf file.")
      .def(
          "join_graph",
          [](const Optimization& result, const std::string& format) {
            return py::bytes(unlocked([&] { return result.join_graph(format); }));
          },
          "format"_a = "svg",
          "The graphs of the joins that were ordered, as the bytes of such a file.")
      .def("page", &Optimization::page, released, "One HTML file to step through.")
      .def(
          "__repr__", [](const Optimization& result) { return result.plan().text(); }, released)
      .def("_repr_svg_",
           [](const Optimization& result) { return svg_or_none([&] { return result.render(); }); });
  module.workbench
      .def("optimize", optimize, "query"_a, "Translates a query or a plan, and rewrites it.")
      .def("translate", translate, "query"_a, "The plan of a query, before any rule has fired.")
      .def("run", run, "query"_a, "Optimizes a query, and gives its result as XML.");
}

const Binding optimize_binding(bind_optimize);

}  // namespace
}  // namespace xqopt::python
