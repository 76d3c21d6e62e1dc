#include "tools/python/binding.h"

namespace xqopt::python {
namespace {

void bind_term(Module& module) {
  using api::Term;
  py::class_<Term>(module.module, "Term", "Operator[statics]{dependents}(inputs), or an atom.")
      .def_property_readonly("kind", &Term::kind)
      .def_property_readonly("name", &Term::name)
      .def_property_readonly("sort", &Term::sort)
      .def_property_readonly("statics", unlocked_method(&Term::statics))
      .def_property_readonly("dependents", unlocked_method(&Term::dependents))
      .def_property_readonly("inputs", unlocked_method(&Term::inputs))
      .def_property_readonly("columns", unlocked_method(&Term::columns))
      .def_property_readonly("free_variables", unlocked_method(&Term::free_variables))
      .def_property_readonly("place",
                             [](const Term& term) -> py::object {
                               const auto place = unlocked([&] { return term.place(); });
                               if (!place) return py::none();
                               return py::make_tuple(to_str(place->file), place->line,
                                                     place->column);
                             })
      .def("operands", &Term::operands, "parameter"_a, py::call_guard<py::gil_scoped_release>(),
           "The operands of the parameter that the signature calls so.")
      .def("walk", &Term::subterms, py::call_guard<py::gil_scoped_release>(),
           "Each distinct subterm once, operands first and this term last.")
      .def("__repr__", &Term::text, py::call_guard<py::gil_scoped_release>())
      .def("__eq__", &Term::operator==, py::is_operator())
      .def("__hash__", &Term::id);
}

const Binding term_binding(bind_term);

}  // namespace
}  // namespace xqopt::python
