#include "tools/python/binding.h"

namespace xqopt::python {
namespace {

py::dict explored_row(const api::ExploredPlan& found) {
  const std::optional<api::StageRun>& run = found.run;
  return py::dict("rank"_a = found.rank, "cost"_a = found.cost, "derivation"_a = found.derivation,
                  "milliseconds"_a = run ? std::optional(run->milliseconds) : std::nullopt,
                  "stopped"_a = run && run->stopped, "agrees"_a = found.agrees,
                  "plan"_a = found.plan);
}

py::object explore(const api::Workbench& workbench, const py::object& query,
                   const py::kwargs& given) {
  Keywords keywords(given);
  api::ExploreOptions options;
  keywords.take_rewriting(options);
  keywords.take("max_plans", options.max_plans);
  keywords.take("max_moves", options.max_moves);
  keywords.take("time_limit", options.time_limit);
  keywords.take("leave_out", options.leave_out);
  keywords.take("measure", options.measure);
  keywords.finish();
  const api::Input input = input_from(query);
  const api::Exploration found = unlocked([&] { return workbench.explore(input, options); });

  py::list rows;
  for (const api::ExploredPlan& plan : unlocked([&] { return found.plans(); })) {
    rows.append(explored_row(plan));
  }
  const py::call_guard<py::gil_scoped_release> released;
  const auto optimization = [found](size_t rank) { return found.optimization(rank); };
  const auto emit = [found](const std::string& format) { return found.emit(format); };
  const auto render = [found](const std::string& format) {
    return py::bytes(unlocked([&] { return found.render(format); }));
  };
  return make_list(
      "Exploration", rows,
      py::dict("ok"_a = found.differences().empty(), "stop"_a = found.stop(),
               "text"_a = to_str(found.differences() + found.table()),
               "optimization"_a = py::cpp_function(optimization, "rank"_a = 1, released),
               "emit"_a = py::cpp_function(emit, "format"_a, released),
               "render"_a = py::cpp_function(render, "format"_a = "svg"),
               "plot"_a = py::cpp_function([found] { return found.plot(); }),
               "page"_a = py::cpp_function([found] { return found.page(); }, released)));
}

void bind_explore(Module& module) {
  module.add_type("Exploration", "TableReport", "A row for each plan, the cheapest first.");
  module.workbench.def("explore", explore, "query"_a,
                       "Lists the plans that the rules can reach, by cost.");
}

const Binding explore_binding(bind_explore);

}  // namespace
}  // namespace xqopt::python
