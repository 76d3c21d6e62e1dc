#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <xqopt/workbench.h>

// What the files of the module share. Each binds one operation of the library.

namespace xqopt::python {

namespace py = pybind11;
using namespace py::literals;

struct Module {
  py::module_ module;
  py::class_<api::Workbench> workbench;

  /// A subclass of Table, Report or TableReport (see _results.py), or of list.
  py::object add_type(const char* name, const char* base, const char* doc);
};

/// A static one has its function run when the module is imported.
struct Binding {
  explicit Binding(void (*bind)(Module&));
};

/// Every call of the library goes through one of these two. It may wait for a call on another
/// thread, which needs the interpreter's lock to give a warning or to look for Ctrl-C.
template <class Work>
auto unlocked(const Work& work) {
  const py::gil_scoped_release release;
  return work();
}
template <class Method>
py::cpp_function unlocked_method(Method method) {
  return py::cpp_function(method, py::call_guard<py::gil_scoped_release>());
}

/// Takes keyword arguments out one by one. None counts as not given.
class Keywords {
 public:
  explicit Keywords(const py::kwargs& given) : given_(given) {}

  /// Sets `value` if the keyword is given.
  template <class Value>
  void take(const char* name, Value& value) {
    const py::object object = take(name);
    try {
      if (!object.is_none()) value = object.cast<Value>();
    } catch (const py::cast_error&) {
      refuse(name, object);
    }
  }
  /// A string or a path.
  void take(const char* name, std::optional<std::string>& value);
  /// One string or path, or several.
  void take(const char* name, std::vector<std::string>& values);

  /// One rule set or several, each a text as --against takes it, or a list of rules.
  void take(const char* name, std::vector<api::RuleSetChoice>& sets);

  /// algebra, rules, disable, strict, canonical
  void take(api::RuleOptions& options);
  /// context, variables, dtd
  void take(api::Context& context);
  /// engine, as_emitted
  void take(api::Execution& execution);
  /// seed, jobs
  void take(api::SearchOptions& options);
  /// Those of rules and context, guides, and the budgets.
  void take_rewriting(api::OptimizeOptions& options);

  /// Raises a TypeError for a keyword that nothing has taken.
  void finish() const;

 private:
  py::object take(const char* name);
  [[noreturn]] static void refuse(const char* name, const py::handle& value);

  py::dict given_;
  std::vector<std::string> known_;
};

/// A query or a plan: its text, its file, or a Plan.
api::Input input_from(const py::handle& query);
/// One of these or several. A string may also name a folder.
std::vector<api::Input> inputs_from(const py::handle& queries);
/// One string or path, or several.
std::vector<std::string> texts_from(const py::handle& values);
/// Rule files, names of shipped rules, and texts of rules.
void add_rules(api::RuleOptions& options, const py::handle& rules);

/// The options of `check`, `mutate` and `prove`: the rules, and algebra, strict, only, seed, jobs.
template <class Options>
Options options_for_judging(const py::handle& rules, Keywords& keywords) {
  Options options;
  add_rules(options, rules);
  keywords.take("algebra", options.algebra);
  keywords.take("strict", options.strict);
  keywords.take("only", options.only);
  keywords.take(static_cast<api::SearchOptions&>(options));
  return options;
}

/// It does not fail on a file's name that is not UTF-8.
py::str to_str(std::string_view text);
py::object to_exception(const api::Error& error);

/// An instance of a type of the package that is a list, with these attributes.
py::object make_list(const char* type, const py::list& rows, const py::dict& attributes = {});
/// An instance of a subclass of Report.
py::object make_report(const char* type, const py::dict& attributes);

/// For `_repr_svg_`: None if the picture would be too large, so that a notebook shows text.
py::object svg_or_none(const std::function<std::string()>& render);

}  // namespace xqopt::python
