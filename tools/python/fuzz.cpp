#include "tools/python/binding.h"

namespace xqopt::python {
namespace {

py::object fuzz(const api::Workbench& workbench, const py::kwargs& given) {
  Keywords keywords(given);
  api::FuzzOptions options;
  keywords.take(static_cast<api::RuleOptions&>(options));
  keywords.take(static_cast<api::SearchOptions&>(options));
  keywords.take("algebras", options.algebras);
  keywords.take("pairs", options.pairs);
  keywords.take("max_failures", options.max_failures);
  keywords.take("save_case", options.save_case);
  keywords.take("export", options.export_pairs);
  keywords.finish();
  const api::FuzzReport found = unlocked([&] { return workbench.fuzz(options); });
  py::list failures;
  for (const auto& [title, details] : found.failures) {
    failures.append(py::dict("title"_a = title, "details"_a = to_str(details)));
  }
  return make_report(
      "FuzzReport",
      py::dict("ok"_a = found.failures.empty(), "failures"_a = make_list("Table", failures),
               "algebras"_a = found.algebras, "pairs"_a = found.pairs,
               "with_result"_a = found.with_result, "with_items"_a = found.with_items,
               "firings"_a = found.firings, "exported"_a = found.exported,
               "text"_a = to_str(found.report)));
}

void bind_fuzz(Module& module) {
  module.add_type("FuzzReport", "Report", "What generated queries showed.");
  module.workbench.def("fuzz", fuzz, "Compares the algebras with Core on generated queries.");
}

const Binding fuzz_binding(bind_fuzz);

}  // namespace
}  // namespace xqopt::python
