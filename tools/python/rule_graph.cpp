#include "tools/python/binding.h"

namespace xqopt::python {
namespace {

py::object rule_graph(const api::Workbench& workbench, const py::kwargs& given) {
  Keywords keywords(given);
  api::RuleGraphOptions options;
  keywords.take(options);
  keywords.take("only", options.only);
  keywords.finish();
  const api::RuleGraph graph = unlocked([&] { return workbench.rule_graph(options); });
  py::list rows;
  for (const auto& [from, to, is_direct] : graph.feeds) {
    rows.append(py::dict("rule"_a = graph.rules[from].name, "feeds"_a = graph.rules[to].name,
                         "directly"_a = is_direct));
  }
  py::list cycles;
  for (const api::RuleCycle& cycle : graph.cycles) cycles.append(cycle.rules);
  const auto render = [graph](const std::string& format) {
    return py::bytes(unlocked([&] { return graph.render(format); }));
  };
  return make_list("RuleGraph", rows,
                   py::dict("cycles"_a = cycles, "text"_a = to_str(graph.text()),
                            "render"_a = py::cpp_function(render, "format"_a = "svg")));
}

void bind_rule_graph(Module& module) {
  module.add_type("RuleGraph", "TableReport", "A row for each rule and each rule that it feeds.");
  module.workbench.def("rule_graph", rule_graph, "Which rules can feed which.");
}

const Binding rule_graph_binding(bind_rule_graph);

}  // namespace
}  // namespace xqopt::python
