#include "tools/python/binding.h"

namespace xqopt::python {
namespace {

py::object equiv(const api::Workbench& workbench, const py::object& first, const py::object& second,
                 const py::kwargs& given) {
  Keywords keywords(given);
  api::EquivOptions options;
  keywords.take(options);
  keywords.take(options.context);
  keywords.take("documents", options.documents);
  keywords.take("seed", options.seed);
  keywords.finish();
  api::Input sides[] = {input_from(first), input_from(second)};
  if (sides[0].text) sides[0].name = "<first>";
  if (sides[1].text) sides[1].name = "<second>";
  const api::EquivReport found =
      unlocked([&] { return workbench.equiv(sides[0], sides[1], options); });
  py::list example;
  for (const auto& [name, xml] : found.example.value_or(std::vector<api::ExampleDocument>())) {
    example.append(py::dict("name"_a = name, "xml"_a = xml));
  }
  return make_report(
      "EquivReport",
      py::dict("differ"_a = found.differ, "difference"_a = found.difference,
               "example"_a = make_list("Table", example),
               "same_up_to_renaming"_a = found.same_up_to_renaming, "inputs"_a = found.inputs,
               "with_result"_a = found.with_result, "not_covered"_a = found.not_covered,
               "text"_a = to_str(found.report)));
}

void bind_equiv(Module& module) {
  module.add_type("EquivReport", "Report", "Whether two queries or plans were found to differ.");
  module.workbench.def("equiv", equiv, "first"_a, "second"_a,
                       "Searches for a document on which two queries or plans differ.");
}

const Binding equiv_binding(bind_equiv);

}  // namespace
}  // namespace xqopt::python
