#include "tools/python/binding.h"

namespace xqopt::python {
namespace {

py::object bench(const api::Workbench& workbench, const py::object& queries,
                 const py::kwargs& given) {
  Keywords keywords(given);
  api::BenchmarkOptions options;
  keywords.take_rewriting(options);
  keywords.take("documents", options.documents);
  keywords.take("against", options.against);
  keywords.take("ablation", options.ablation);
  keywords.take("only", options.only);
  keywords.take("runs", options.runs);
  keywords.take("time_limit", options.time_limit);
  keywords.finish();
  const std::vector<api::Input> inputs = inputs_from(queries);
  const api::Benchmark found = unlocked([&] { return workbench.bench(inputs, options); });

  const py::object data = py::module_::import("json").attr("loads")(found.emit("json"));
  const auto emit = [found](const std::string& format) { return to_str(found.emit(format)); };
  const auto files = [found] {
    py::dict all;
    for (const auto& [name, bytes] : found.files()) all[name.c_str()] = to_str(bytes);
    return all;
  };
  return make_list(
      "Benchmark", data["runs"],
      py::dict("ok"_a = found.results_agree(), "means"_a = make_list("Table", data["means"]),
               "rules"_a = make_list("Table", data["rules"]),
               "growth"_a = make_list("Table", data["growth"]), "text"_a = to_str(found.emit()),
               "emit"_a = py::cpp_function(emit, "format"_a), "files"_a = py::cpp_function(files),
               "page"_a = py::cpp_function([found] { return found.page(); })));
}

void bind_bench(Module& module) {
  module.add_type("Benchmark", "TableReport", "A row for each query, document and plan.");
  module.workbench.def("bench", bench, "queries"_a,
                       "Measures what the rules, and each of them, gain on a workload.");
}

const Binding bench_binding(bind_bench);

}  // namespace
}  // namespace xqopt::python
