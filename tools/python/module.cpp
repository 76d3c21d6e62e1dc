// The module itself: the Workbench, errors, warnings and Ctrl-C.

#include <chrono>

#include "tools/python/binding.h"

namespace xqopt::python {
namespace {

/// Carries a Python exception, which stays set on its thread, out through the library.
struct RaisedInPython {};

std::vector<void (*)(Module&)>& bindings() {
  static std::vector<void (*)(Module&)> all;
  return all;
}

py::object package_member(const char* name) { return py::module_::import("xqopt").attr(name); }

/// Only the main thread gets signals. It looks seldom, since it may have to wait for the lock.
std::function<void()> look_for_signals() {
  using Clock = std::chrono::steady_clock;
  const auto main_thread =
      py::module_::import("threading").attr("main_thread")().attr("ident").cast<unsigned long>();
  return [main_thread, next = std::make_shared<Clock::time_point>()] {
    if (PyThread_get_thread_ident() != main_thread || Clock::now() < *next) return;
    const py::gil_scoped_acquire lock;
    *next = Clock::now() + std::chrono::milliseconds(50);
    if (PyErr_CheckSignals() != 0) throw RaisedInPython();
  };
}

api::Listener python_listener() {
  api::Listener listener;
  listener.warning = [](const api::Warning& warning) {
    const py::gil_scoped_acquire lock;
    const py::str text = to_str(warning.report).attr("rstrip")();
    if (PyErr_WarnFormat(package_member("InputWarning").ptr(), 1, "%U", text.ptr()) != 0) {
      throw RaisedInPython();
    }
  };
  listener.trace = [](std::string_view line) {
    const py::gil_scoped_acquire lock;
    PySys_FormatStderr("%U\n", to_str(line).ptr());
  };
  listener.poll = look_for_signals();
  return listener;
}

py::object add_exception(py::module_& module, const std::string& name, PyObject* base,
                         const char* doc) {
  const auto type = py::reinterpret_steal<py::object>(
      PyErr_NewExceptionWithDoc(("xqopt." + name).c_str(), doc, base, nullptr));
  module.attr(name.c_str()) = type;
  return type;
}

void add_exceptions(py::module_& module) {
  const py::object error = add_exception(
      module, "Error", PyExc_Exception, "Bad input, with its `code`, `file`, `line` and `column`.");
  add_exception(module, "LimitError", error.ptr(), "A limit was reached, or rules loop.");
  add_exception(module, "InputWarning", PyExc_UserWarning, "A doubt about a query or a rule file.");
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      std::rethrow_exception(std::move(thrown));
    } catch (const RaisedInPython&) {  // NOLINT(bugprone-empty-catch): it is set already.
    } catch (const api::Error& cause) {
      const py::object exception = to_exception(cause);
      PyErr_SetObject(py::type::of(exception).ptr(), exception.ptr());
    }
  });
}

}  // namespace

Binding::Binding(void (*bind)(Module&)) { bindings().push_back(bind); }

py::object Module::add_type(const char* name, const char* base, const char* doc) {
  const py::module_ builtins = py::module_::import("builtins");
  const py::object parent =
      py::getattr(py::module_::import("xqopt._results"), base, builtins.attr("list"));
  py::object type = builtins.attr("type")(name, py::make_tuple(parent),
                                          py::dict("__doc__"_a = doc, "__module__"_a = "xqopt"));
  module.attr(name) = type;
  return type;
}

py::str to_str(std::string_view text) {
  return py::reinterpret_steal<py::str>(
      PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "backslashreplace"));
}

py::object to_exception(const api::Error& error) {
  py::object exception = package_member(error.is_limit ? "LimitError" : "Error")(
      to_str(error.what()).attr("rstrip")());
  const bool has_place = !error.file.empty();
  exception.attr("code") = error.code.empty() ? py::none() : py::cast(error.code);
  exception.attr("message") = to_str(error.message);
  exception.attr("file") = has_place ? py::object(to_str(error.file)) : py::none();
  exception.attr("line") = has_place ? py::cast(error.line) : py::none();
  exception.attr("column") = has_place ? py::cast(error.column) : py::none();
  return exception;
}

py::object make_list(const char* type, const py::list& rows, const py::dict& attributes) {
  py::object list = package_member(type)(rows);
  for (const auto& [name, value] : attributes) py::setattr(list, name, value);
  return list;
}

py::object make_report(const char* type, const py::dict& attributes) {
  return package_member(type)(**attributes);
}

py::object svg_or_none(const std::function<std::string()>& render) {
  try {
    return to_str(unlocked(render));
  } catch (const api::Error& error) {
    if (!error.is_limit) throw;
    return py::none();
  }
}

PYBIND11_MODULE(_native, native) {
  py::options options;
  options.disable_function_signatures();  // They would show C++ types. The stubs have them.
  native.attr("__version__") = XQOPT_VERSION;
  add_exceptions(native);
  Module module{native, {native, "Workbench", "Owns terms, operators, algebras and guides."}};
  module.workbench.def(py::init([](const py::kwargs& given) {
    Keywords keywords(given);
    std::optional<size_t> max_memory;
    keywords.take("max_memory", max_memory);
    keywords.finish();
    return api::Workbench(python_listener(), max_memory);
  }));
  for (const auto& bind : bindings()) bind(module);
}

}  // namespace xqopt::python
