#include "tools/python/binding.h"

namespace xqopt::python {
namespace {

using api::Plan;

std::string run_plan(const Plan& plan, const py::kwargs& given) {
  Keywords keywords(given);
  api::Context context;
  api::Execution execution;
  keywords.take(context);
  keywords.take(execution);
  keywords.finish();
  return unlocked([&] { return api::Workbench::of(plan).run(plan, context, execution).xml; });
}

py::object items_of_plan(const Plan& plan, const py::kwargs& given) {
  Keywords keywords(given);
  api::Context context;
  keywords.take(context);
  keywords.finish();
  const api::Result result =
      unlocked([&] { return api::Workbench::of(plan).run(plan, context, {.itemized = true}); });
  py::list rows;
  for (const api::ResultItem& item : result.items) {
    rows.append(py::dict("type"_a = item.type, "text"_a = item.text));
  }
  return make_list("Table", rows);
}

std::string emit_plan(const Plan& plan, const std::string& format, const py::kwargs& given) {
  Keywords keywords(given);
  api::EmitOptions options;
  keywords.take("dialect", options.dialect);
  keywords.take(options.context);
  keywords.finish();
  return unlocked([&] { return api::Workbench::of(plan).emit(plan, format, options); });
}

std::string picture_of(const Plan& plan, const std::string& format) {
  return api::render({{plan.algebra(), plan}}, format);
}

void bind_plan(Module& module) {
  py::class_<Plan>(module.module, "Plan", "A query in some algebra.")
      .def_property_readonly("algebra", &Plan::algebra)
      .def_property_readonly("text", unlocked_method(&Plan::text))
      .def_property_readonly("root", unlocked_method([](const Plan& plan) {
                               return api::Workbench::of(plan).root(plan);
                             }))
      .def("run", run_plan, "The result, serialized as XML.")
      .def("items", items_of_plan, "The result, with a row for each item.")
      .def("emit", emit_plan, "format"_a, "As plan, json, xquery, latex, sql or q.")
      .def(
          "render",
          [](const Plan& plan, const std::string& format) {
            return py::bytes(unlocked([&] { return picture_of(plan, format); }));
          },
          "format"_a = "svg", "The bytes of a dot, svg, png or pdf file.")
      .def("same_as", &Plan::same_as, "other"_a, py::call_guard<py::gil_scoped_release>(),
           "Whether the plans are the same up to the names of their variables.")
      .def("__repr__", &Plan::text, py::call_guard<py::gil_scoped_release>())
      .def("_repr_svg_",
           [](const Plan& plan) { return svg_or_none([&] { return picture_of(plan, "svg"); }); });

  py::class_<api::Stage>(module.module, "Stage",
                         "A plan as translated, or after a phase or a firing.")
      .def_readonly("title", &api::Stage::title)
      .def_readonly("plan", &api::Stage::plan)
      .def_property_readonly(
          "rules", [](const api::Stage& stage) { return py::dict(py::cast(stage.rules)); })
      .def("__repr__", [](const api::Stage& stage) { return "<Stage " + stage.title + ">"; })
      .def("_repr_svg_", [](const api::Stage& stage) {
        return svg_or_none([&] { return api::render({stage}, "svg"); });
      });

  const py::object stages = module.add_type("Stages", "list", "Stages, drawn side by side.");
  stages.attr("_repr_svg_") = py::cpp_function(
      [](const py::list& all) {
        return svg_or_none(
            [stages = all.cast<std::vector<api::Stage>>()] { return api::render(stages, "svg"); });
      },
      py::is_method(stages));
}

const Binding plan_binding(bind_plan);

}  // namespace
}  // namespace xqopt::python
