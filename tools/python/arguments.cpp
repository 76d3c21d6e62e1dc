// From Python's values to the library's options.

#include <algorithm>

#include "tools/python/binding.h"

namespace xqopt::python {
namespace {

bool is_path(const py::handle& value) { return py::hasattr(value, "__fspath__"); }
bool is_one_text(const py::handle& value) {
  return py::isinstance<py::str>(value) || is_path(value);
}

/// Raises a TypeError for anything but a string or a path.
std::string text_from(const py::handle& value) {
  const py::object text = py::module_::import("os").attr("fsdecode")(value);
  return text.attr("encode")("utf-8", "surrogateescape").cast<std::string>();
}

py::iterable one_or_several(const py::handle& values) {
  return is_one_text(values) ? py::iterable(py::make_tuple(values))
                             : py::iterable(py::iter(values));
}

/// `q.xq` would be a path step, but nobody means it so.
bool names_query_file(const std::string& text) {
  const auto ends_in = [&](std::string_view ending) { return text.ends_with(ending); };
  if (!std::ranges::any_of(std::array{".xq", ".xql", ".xqy", ".xquery", ".plan"}, ends_in)) {
    return false;
  }
  return text.find_first_of(" \n") == std::string::npos ||
         py::module_::import("os.path").attr("isfile")(py::bytes(text)).cast<bool>();
}

std::string variable_text(const py::handle& value) {
  if (py::isinstance<py::bool_>(value)) return value.cast<bool>() ? "true" : "false";
  return text_from(py::str(value));
}

}  // namespace

api::Input input_from(const py::handle& query) {
  if (py::isinstance<api::Plan>(query)) {
    const auto plan = query.cast<api::Plan>();
    return api::Input::from_text(unlocked([&] { return plan.text(); }), "<plan>");
  }
  const std::string text = text_from(query);
  return is_path(query) || names_query_file(text) ? api::Input::from_file(text)
                                                  : api::Input::from_text(text);
}

std::vector<api::Input> inputs_from(const py::handle& queries) {
  if (py::isinstance<api::Plan>(queries)) return {input_from(queries)};
  const py::object is_folder = py::module_::import("os.path").attr("isdir");
  std::vector<api::Input> inputs;
  for (const py::handle query : one_or_several(queries)) {
    // `/` and `.` are queries, and folders too.
    const bool names_folder = py::isinstance<py::str>(query) && is_folder(query).cast<bool>() &&
                              text_from(query).find_first_not_of("/.") != std::string::npos;
    inputs.push_back(names_folder ? api::Input::from_file(text_from(query)) : input_from(query));
    if (inputs.back().text) inputs.back().name = "<query " + std::to_string(inputs.size()) + ">";
  }
  return inputs;
}

std::vector<std::string> texts_from(const py::handle& values) {
  std::vector<std::string> texts;
  for (const py::handle value : one_or_several(values)) texts.push_back(text_from(value));
  return texts;
}

void add_rules(api::RuleOptions& options, const py::handle& rules) {
  for (const py::handle rule : one_or_several(rules)) {
    const std::string text = text_from(rule);
    const bool is_text = !is_path(rule) && (text.find('\n') != std::string::npos ||
                                            text.find("=>") != std::string::npos);
    (is_text ? options.rule_texts : options.rules).push_back(text);
  }
  options.no_rules = options.rules.empty() && options.rule_texts.empty();
}

py::object Keywords::take(const char* name) {
  known_.emplace_back(name);
  return given_.attr("get")(name);
}

void Keywords::refuse(const char* name, const py::handle& value) {
  throw py::type_error(py::str("{} cannot be {!r}").format(name, value));
}

void Keywords::finish() const {
  for (const auto& [name, value] : given_) {
    if (std::ranges::count(known_, name.cast<std::string>()) > 0) continue;
    throw py::type_error(py::str("unexpected keyword argument {!r}; there are: {}")
                             .format(name, py::str(", ").attr("join")(known_)));
  }
}

void Keywords::take(const char* name, std::optional<std::string>& value) {
  if (const py::object object = take(name); !object.is_none()) value = text_from(object);
}

void Keywords::take(const char* name, std::vector<std::string>& values) {
  if (const py::object object = take(name); !object.is_none()) values = texts_from(object);
}

void Keywords::take(const char* name, std::vector<api::RuleSetChoice>& sets) {
  const py::object given = take(name);
  if (given.is_none()) return;
  for (const py::handle set : one_or_several(given)) {
    api::RuleOptions rules;
    add_rules(rules, set);
    const bool is_spelt_out = py::isinstance<py::str>(set) && rules.rule_texts.empty();
    sets.push_back(is_spelt_out ? api::RuleSetChoice::parse(rules.rules[0])
                                : api::RuleSetChoice{rules.rules, rules.rule_texts});
  }
}

void Keywords::take(api::RuleOptions& options) {
  take("algebra", options.algebra);
  if (const py::object rules = take("rules"); !rules.is_none()) add_rules(options, rules);
  take("disable", options.disable);
  take("strict", options.strict);
  take("canonical", options.canonical);
}

void Keywords::take(api::Context& context) {
  if (const py::object document = take("context"); py::isinstance<py::bytes>(document)) {
    context.xml = document.cast<std::string>();
  } else if (!document.is_none()) {
    const std::string text = text_from(document);
    const size_t start = text.find_first_not_of(" \t\r\n");
    if (is_path(document) || start == std::string::npos || text[start] != '<') {
      context.file = text;
    } else {
      // The mark says that it is UTF-8 now, whatever its declaration says.
      context.xml = "\xEF\xBB\xBF" + text.substr(start);
    }
  }
  if (const py::object variables = take("variables"); !variables.is_none()) {
    for (const auto& [name, value] : py::dict(variables)) {
      const bool is_sequence = py::isinstance<py::list>(value) || py::isinstance<py::tuple>(value);
      if (is_sequence && py::len(value) == 0) refuse("a variable", value);
      for (const py::handle item :
           is_sequence ? py::tuple(py::iter(value)) : py::make_tuple(value)) {
        context.variables.emplace_back(text_from(name), variable_text(item));
      }
    }
  }
  take("dtd", context.load_dtd);
}

void Keywords::take(api::Execution& execution) {
  take("engine", execution.engine);
  take("as_emitted", execution.as_emitted);
  take("reference", execution.reference);
}

void Keywords::take(api::SearchOptions& options) {
  take("seed", options.seed);
  take("jobs", options.jobs);
}

void Keywords::take_rewriting(api::OptimizeOptions& options) {
  take(options);
  take(options.context);
  take("guides", options.guides);
  take("stop_after", options.stop_after);
  take("max_firings", options.max_firings);
  take("max_plan_size", options.max_plan_size);
  take("time_rules", options.time_rules);
}

}  // namespace xqopt::python
