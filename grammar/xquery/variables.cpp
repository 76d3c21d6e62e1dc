// The scope of variables, and the bodies of declarations.

#include <fmt/core.h>

#include "algebra/core/scalar.sig.h"
#include "grammar/xquery/normalizer.h"

namespace xqopt::xquery {

Term Normalizer::variable(const Syntax& syntax) {
  const Name name = variable_name(syntax);
  const uint32_t key = name.expanded().id();
  if (const std::vector<Term>& locals = bindings_[key]; !locals.empty()) {
    used_.insert(locals.back());
    return locals.back();
  }
  const std::string written = fmt::format("${}", name.lexical());
  if (const auto global = context_.variables.find(key); global != context_.variables.end()) {
    if (global->second != declaring_) return global->second->term;
    context_.fail("XPST0008", syntax, fmt::format("{} is used in its own declaration", written));
  }
  std::vector<std::string> known;
  for (const Name other : bound_) known.push_back(fmt::format("${}", other.lexical()));
  for (const auto& [id, global] : context_.variables) {
    known.push_back(fmt::format("${}", global->name.lexical()));
  }
  context_.fail(
      "XPST0008", syntax,
      fmt::format("the variable {} is not in scope{}", written, suggestion(written, known)));
}

Term Normalizer::bind(Name name, Shape shape) {
  Term variable = core_.declared(name.local(), shape);
  bind_as(name, variable);
  return variable;
}

void Normalizer::bind_as(Name name, Term variable) {
  bound_.push_back(name);
  bindings_[name.expanded().id()].push_back(std::move(variable));
}

void Normalizer::unbind_to(size_t count) {
  for (; bound_.size() > count; bound_.pop_back()) {
    bindings_[bound_.back().expanded().id()].pop_back();
  }
}

Term Normalizer::global_variable(const Declared& variable) {
  declaring_ = &variable;
  if (variable.syntax != nullptr) at(*variable.syntax);
  if (variable.syntax != nullptr && variable.syntax->is("contextDeclaration")) {
    return core_.make(op::Global, {variable.term}, {}, {declared_context_item(variable)});
  }
  const Name name = variable.name;
  const Term label =
      Term::string(name.prefix().empty() ? name.text() : std::string(name.lexical()));
  if (variable.syntax == nullptr || variable.syntax->last().is("EXTERNAL")) {
    const Term type = variable.type ? variable.type : Term::word("item()*");
    return core_.make(op::External, {variable.term, label, type}, {}, {});
  }
  Term value = core_.checked(op::Assert, variable.type, expression(variable.syntax->last()));
  if (variable.syntax->find("EXTERNAL") != nullptr) {
    Term given = core_.checked(op::Coerce, variable.type, core_.call("op:given", {label}));
    value = core_.branch(core_.call("op:is-given", {label}), std::move(given), std::move(value));
  }
  return core_.make(op::Global, {variable.term}, {}, {std::move(value)});
}

Term Normalizer::declared_context_item(const Declared& item) {
  const Syntax& syntax = *item.syntax;
  Term value = core_.apply(op::Context, {});
  if (!syntax.last().is("EXTERNAL")) {
    Term own = expression(syntax.last());
    value = syntax.find("EXTERNAL") == nullptr
                ? own
                : core_.branch(core_.call("op:has-context-item", {}), value, own);
  }
  return core_.checked(op::Assert, item.type, std::move(value));
}

Term Normalizer::declared_function(const Declared& function) {
  const Syntax& syntax = *function.syntax;
  declaring_ = &function;
  if (syntax.last().is("EXTERNAL")) {
    refuse("external functions", context_.range(syntax[1]), "XPST0017");
  }
  std::vector<Term> statics{function.term};
  std::vector<std::pair<Term, Term>> coerced;  // A variable and its value.
  for (const Syntax* parameter : syntax.all("parameter")) {
    const Name name = variable_name((*parameter)[0]);
    if (!bindings_[name.expanded().id()].empty()) {
      context_.fail("XQST0039", *parameter,
                    fmt::format("there are two parameters ${}", name.lexical()));
    }
    statics.push_back(bind(name, {}));
    if (const Term type = context_.declared_type(*parameter)) {
      at(*parameter);
      Term value = core_.checked(op::Coerce, type, statics.back());
      coerced.emplace_back(bind(name, Shape::of_type(type)), std::move(value));
    }
  }
  at(syntax[1], syntax.children.end()[-2]);
  Term body = core_.checked(op::Coerce, function.type, expression(syntax.last()));
  for (auto next = coerced.rbegin(); next != coerced.rend(); ++next) {
    body = core_.let(next->first, next->second, body);
  }
  unbind_to(0);
  return core_.make(op::Function, std::move(statics), {std::move(body)}, {});
}

}  // namespace xqopt::xquery
