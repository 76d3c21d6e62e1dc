#include "algebra/cost/surroundings.h"

#include "algebra/core/scalar.sig.h"
#include "algebra/guide/flow.h"
#include "algebra/guide/guide.sig.h"
#include "algebra/term/scope.h"

namespace xqopt::cost {

const Scope* Scopes::make(const Scope* outer, Scope::Kind kind, const Term& source,
                          VariableSet names) {
  const std::pair key(outer, source ? source.id() : 0);
  for (auto [at, end] = by_source_.equal_range(key); at != end; ++at) {
    if (at->second->kind == kind && at->second->names == names) return at->second;
  }
  const Scope* made = &scopes_.emplace_back(Scope{outer, kind, source, std::move(names)});
  by_source_.emplace(key, made);
  return made;
}

const Scope* Scopes::of(const Occurrence& occurrence) {
  std::vector<const Occurrence*> path;
  for (const Occurrence* at = &occurrence; at->parent() != nullptr; at = at->parent()) {
    path.push_back(at);
  }
  const Scope* scope = nullptr;
  for (auto at = path.rbegin(); at != path.rend(); ++at) {
    scope = inside((*at)->parent()->term(), (*at)->index(), scope);
  }
  return scope;
}

const Scope* Scopes::inside_module(const Term& module, size_t child, const Scope* scope) {
  const Term prolog = module.with_operand(op::Module.body, Term::integer(0));
  scope = make(scope, Scope::Kind::Prolog, prolog, {});
  for (const Term& declaration : module.dependents().first(child)) {
    if (!declaration.is_any(op::Global, op::External)) continue;
    const Term& name = declaration.operand(param::name);
    const Term value = declaration.is(op::Global) ? declaration[op::Global.value]
                                                  : op::Module(std::vector{declaration}, name);
    scope = make(scope, Scope::Kind::Value, value, VariableSet::of(name));
  }
  return scope;
}

const Scope* Scopes::inside(const Term& parent, size_t child, const Scope* scope) {
  if (parent.is(op::Module)) return inside_module(parent, child, scope);
  if (parent.is(guided::op::Guided)) {
    return make(scope, Scope::Kind::Prolog,
                parent.with_operand(guided::op::Guided.body, Term::integer(0)), {});
  }
  const VariableSet bound = bound_in(parent, child);
  if (bound.empty()) return scope;
  VariableSet unknown = bound;
  for (const int seen : parameter_of(parent, child).sees) {
    for (const Term& operand : operands_of(parent, seen)) {
      if (&operand == &parent[child]) break;
      if (operand.is_apply() && operand.columns().intersects(bound)) {
        scope = make(scope, Scope::Kind::Rows, operand, operand.columns());
        unknown = unknown - operand.columns();
      } else if (const auto value = guided::operand_behind(parent, "takes", operand)) {
        scope = make(scope, Scope::Kind::Value, parent[*value], VariableSet::of(operand));
        unknown = unknown - VariableSet::of(operand);
      }
    }
  }
  return unknown.empty() ? scope : make(scope, Scope::Kind::Unknown, {}, unknown);
}

const Scope* narrowed(const Scope* scope, const Term& term) {
  while (scope != nullptr && scope->kind != Scope::Kind::Prolog &&
         !scope->names.intersects(term.free_variables())) {
    scope = scope->outer;
  }
  return scope;
}

std::vector<const Scope*> binders_of(const Term& term, const Scope* scope) {
  std::vector<const Scope*> binders;
  for (VariableSet open = term.free_variables(); scope != nullptr && !open.empty();
       scope = scope->outer) {
    if (!scope->names.intersects(open)) continue;
    binders.push_back(scope);
    open = open - scope->names;
  }
  return binders;
}

Term module_of(const Scope* scope) {
  for (; scope != nullptr; scope = scope->outer) {
    if (scope->kind == Scope::Kind::Prolog && scope->source.is(op::Module)) return scope->source;
  }
  return {};
}

}  // namespace xqopt::cost
