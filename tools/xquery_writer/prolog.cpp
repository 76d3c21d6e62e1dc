// The prolog, and the names of variables and functions.
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "algebra/core/scalar.sig.h"
#include "algebra/term/plan.h"
#include "runtime/value/characters.h"
#include "tools/xquery_writer/writer.h"

namespace xqopt::writer {
namespace {

/// The internal functions that no XQuery expression stands for.
constexpr std::pair<std::string_view, const char*> kHelpers[] = {
    {"op:predicate", R"(($value, $position as xs:integer) as xs:boolean {
  if ($value instance of xs:decimal or $value instance of xs:double or $value instance of xs:float)
  then $value eq $position
  else boolean($value)
})"},
    {"op:switch-match", R"(($left as xs:anyAtomicType?, $right as xs:anyAtomicType?) as xs:boolean {
  deep-equal($left, $right)
})"},
    {"op:cast-qname", R"(($value as xs:anyAtomicType?, $bindings as xs:string*) as xs:QName? {
  if ($value instance of xs:string or $value instance of xs:untypedAtomic)
  then
    let $name := normalize-space($value)
    let $start := concat(substring-before($name, ":"), "=")
    let $found := ($bindings, "xml=http://www.w3.org/XML/1998/namespace")[starts-with(., $start)]
    return QName(substring-after($found[last()], "="), $name)
  else $value treat as xs:QName?
})"},
    {"op:castable-qname", R"(($value as xs:anyAtomicType*, $bindings as xs:string*) as xs:boolean {
  if ($value instance of xs:string or $value instance of xs:untypedAtomic)
  then
    let $name := normalize-space($value)
    let $start := concat(substring-before($name, ":"), "=")
    return matches($name, "^([\i-[:]][\c-[:]]*:)?[\i-[:]][\c-[:]]*$")
      and exists(($bindings, "=", "xml=")[starts-with(., $start)])
  else $value instance of xs:QName?
})"}};

std::string untaken(const std::string& hint, std::unordered_set<std::string>& taken) {
  std::string name = hint;
  for (int suffix = 2; !taken.insert(name).second; ++suffix) {
    name = fmt::format("{}_{}", hint, suffix);
  }
  return name;
}

}  // namespace

std::string Writer::fresh_variable(std::string_view hint) {
  return untaken(fmt::format("${}", is_ncname(hint) ? hint : "v"), taken_);
}

std::string Writer::variable(const Term& name) {
  std::string& written = names_[name];
  if (written.empty()) written = fresh_variable(name.text());
  return written;
}

std::string Writer::local_name(std::string_view name) {
  return prefixes_.qualified({kLocalFunctions, "local", name});
}

/// A plan does not keep the namespace of a function, so all become local ones.
std::string Writer::function_name(const Term& word) {
  std::string& name = names_[word];
  if (name.empty()) {
    const std::string hint = word.text().substr(word.text().rfind(':') + 1);
    name = untaken(is_ncname(hint) ? hint : "f", taken_);
  }
  return local_name(name);
}

std::string Writer::helper(std::string_view hint, const std::string& definition) {
  auto known =
      std::ranges::find(helpers_, definition, &std::pair<std::string, std::string>::second);
  if (known == helpers_.end()) {
    known = helpers_.emplace(known, untaken(std::string(hint), taken_), definition);
  }
  return local_name(known->first);
}

std::string Writer::helper_for(const Term& internal_function) {
  const Term& name = internal_function.is_word() ? internal_function : internal_function[0];
  for (const auto& [known, definition] : kHelpers) {
    if (known == name.text()) return helper(known.substr(known.find(':') + 1), definition);
  }
  refuse(internal_function,
         fmt::format("there is no function {} with these arguments", name.text()));
}

/// External variables and the query's own functions have the first choice of names.
void Writer::name_declarations(const Term& root) {
  for (const Term& declaration : root.dependents()) {
    if (declaration.is(op::Function)) function_name(declaration[op::Function.name]);
    if (!declaration.is(op::External)) continue;
    const std::string& label = declaration[1].text();
    if (!is_qname(label)) refuse(declaration, fmt::format("'{}' is no name for a variable", label));
    taken_.insert(names_[declaration[0]] = '$' + label);
    // The plan does not keep the namespace of the label's prefix.
    if (const size_t colon = label.find(':'); colon != std::string::npos) {
      prefixes_.provide({label.substr(0, colon), "urn:xqopt:" + label.substr(0, colon)});
    }
  }
}

/// Core applies a declared type with a Coerce at the head of the body.
std::string Writer::function(const Occurrence& occurrence) {
  const Term& term = occurrence.term();
  const Occurrence* body = &at(occurrence, term.statics().size());
  std::vector<std::string> parameters;
  for (const Term& parameter : term.operands(param::parameters)) {
    parameters.push_back(variable(parameter));
    const Term& let = body->term();
    if (let.is(op::Let) && let[op::Let.value].is(op::Coerce) &&
        let[op::Let.value][op::Coerce.input] == parameter &&
        !let[op::Let.body].free_variables().contains(parameter)) {
      names_[let[op::Let.name]] = parameters.back();
      parameters.back() += " as " + prefixes_.test(let[op::Let.value][op::Coerce.type].text());
      body = &at(*body, op::Let.body);
    }
  }
  std::string head = enclosed("declare function " + function_name(term.operand(param::name)) + "(",
                              listed(parameters), ")");
  if (body->term().is(op::Coerce)) {
    head += " as " + prefixes_.test(body->term()[op::Coerce.type].text());
    body = &at(*body, op::Coerce.input);
  }
  in_function_ = true;
  const std::string text = expression(*body).text;
  in_function_ = false;
  return head + (is_short(text) ? fmt::format(" {{\n  {}\n}};", text) : enclosed(" {", text, "};"));
}

std::string Writer::declaration(const Occurrence& occurrence) {
  const Term& term = occurrence.term();
  if (term.is(op::Function)) return function(occurrence);
  if (term.is(op::Global)) {
    return "declare variable " +
           binding(term[op::Global.name], at(occurrence, op::Global.value), ":=") + ';';
  }
  if (term.is(op::External)) {
    const std::string& type = term[op::External.type].text();
    return fmt::format("declare variable {}{} external;", variable(term[op::External.name]),
                       type == "item()*" ? "" : " as " + prefixes_.test(type));
  }
  const std::string& name = term[op::Setting.name].text();
  const std::string& value = term[op::Setting.value].text();
  if (name == "base-uri") return fmt::format("declare base-uri {};", string_literal(value));
  if (name == "copy-namespaces") {
    return fmt::format("declare copy-namespaces {}preserve, {}inherit;",
                       value.find("no-preserve") != std::string::npos ? "no-" : "",
                       value.find("no-inherit") != std::string::npos ? "no-" : "");
  }
  const Name option = Name::parse(name);
  return fmt::format("declare option {} {};",
                     option.uri().empty() ? local_name(name) : prefixes_.qualified(option),
                     string_literal(value));
}

std::string Writer::query(const Occurrence& root) {
  const Term& term = root.term();
  // XQuery 1.0 wants the settings first, and variables before the functions that read them.
  std::vector<std::string> settings;
  std::vector<std::string> variables;
  std::vector<std::string> functions;
  if (term.is(op::Module)) name_declarations(term);
  for (size_t i = 0; term.is(op::Module) && i < term.dependents().size(); ++i) {
    std::string text = declaration(at(root, i));
    const bool is_setter = term[i].is(op::Setting) && !text.starts_with("declare option");
    (is_setter                  ? settings
     : term[i].is(op::Function) ? functions
                                : variables)
        .push_back(std::move(text));
  }
  const std::string body =
      expression(term.is(op::Module) ? at(root, term.dependents().size()) : root).text;
  for (const auto& [name, definition] : helpers_) {
    functions.push_back(fmt::format("declare function local:{}{};", name, definition));
  }
  std::string text;
  for (const std::string& part : {joined(prefixes_.declarations(), "\n"), joined(settings, "\n"),
                                  joined(variables, "\n"), joined(functions, "\n\n")}) {
    if (!part.empty()) text += part + "\n\n";
  }
  return text + body + '\n';
}

}  // namespace xqopt::writer
