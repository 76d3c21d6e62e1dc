#include "tools/python/binding.h"

namespace xqopt::python {
namespace {

py::object test(const api::Workbench& workbench, const py::object& paths, const py::kwargs& given) {
  Keywords keywords(given);
  api::TestOptions options;
  keywords.take("only", options.only);
  keywords.take("update", options.update);
  keywords.take("strict", options.strict);
  keywords.finish();
  const std::vector<std::string> files = texts_from(paths);
  const api::TestReport found = unlocked([&] { return workbench.test(files, options); });
  py::list rows;
  std::string text;
  for (const api::CaseResult& one : found.cases) {
    rows.append(py::dict("name"_a = one.name, "file"_a = to_str(one.file), "line"_a = one.line,
                         "verdict"_a = one.verdict, "updated"_a = one.updated,
                         "details"_a = to_str(one.details)));
    text += one.report;
  }
  return make_list(
      "TestReport", rows,
      py::dict("ok"_a = found.ok(), "never_fired"_a = found.never_fired,
               "without_near_miss"_a = found.without_near_miss, "junit"_a = to_str(found.junit),
               "text"_a = to_str(text + found.summary())));
}

void bind_test(Module& module) {
  module.add_type("TestReport", "TableReport", "A row for each case.");
  module.workbench.def("test", test, "paths"_a, "Runs regression cases.");
}

const Binding test_binding(bind_test);

}  // namespace
}  // namespace xqopt::python
