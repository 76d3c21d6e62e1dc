#include "tools/python/binding.h"

namespace xqopt::python {
namespace {

py::dict comparison_row(const api::ComparedAlgebra& compared, const char* verdict) {
  py::dict row("algebra"_a = compared.algebra, "title"_a = to_str(compared.title));
  for (const auto& [name, value] : compared.figures) row[name.c_str()] = value;
  if (!compared.run) return row;
  row["milliseconds"] = compared.run->milliseconds;
  row["intermediate_rows"] = compared.run->intermediate_rows;
  row["cost"] = compared.run->cost;
  row["stopped"] = compared.run->stopped;
  row[verdict] = compared.equals_core;
  return row;
}

py::object compare(const api::Workbench& workbench, const py::object& query, const py::args& others,
                   const py::kwargs& given) {
  Keywords keywords(given);
  api::CompareOptions options;
  keywords.take_rewriting(options);
  keywords.take("algebras", options.algebras);
  keywords.take("against", options.against);
  keywords.take("analyze", options.analyze);
  keywords.take("time_limit", options.time_limit);
  keywords.finish();
  if (options.algebra) options.algebras.push_back(*options.algebra);
  const api::Input input = input_from(query);
  for (const py::handle other : others) options.others.push_back(input_from(other));
  const api::Comparison found = unlocked([&] { return workbench.compare(input, options); });
  if (const std::optional<api::Error> error = found.core_error()) throw api::Error(*error);

  py::list rows;
  py::dict optimizations;
  for (const api::ComparedAlgebra& compared : unlocked([&] { return found.algebras(); })) {
    rows.append(comparison_row(compared, others.empty() ? "equals_core" : "equals_first"));
    optimizations[to_str(compared.title)] = compared.optimization;
  }
  const py::call_guard<py::gil_scoped_release> released;
  const auto render = [found](const std::string& format) {
    return py::bytes(unlocked([&] { return found.render(format); }));
  };
  const auto emit = [found](const std::string& format) { return found.emit(format); };
  return make_list(
      "Comparison", rows,
      py::dict("optimizations"_a = optimizations,
               "text"_a = found.differences() + unlocked([&] { return found.emit(); }),
               "render"_a = py::cpp_function(render, "format"_a = "svg"),
               "emit"_a = py::cpp_function(emit, "format"_a, released),
               "page"_a = py::cpp_function([found] { return found.page(); }, released)));
}

void bind_compare(Module& module) {
  module.add_type("Comparison", "TableReport", "A row for each algebra, input or rule set.");
  module.workbench.def("compare", compare, "query"_a,
                       "Sets algebras, plans or rule sets side by side.");
}

const Binding compare_binding(bind_compare);

}  // namespace
}  // namespace xqopt::python
