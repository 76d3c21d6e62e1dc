// The whole plan, variables, sequences and constructors.
#include <algorithm>

#include "algebra/eval/compiler.h"
#include "algebra/rel/rel.h"
#include "algebra/rel/rel.sig.h"
#include "algebra/rel/translation.h"
#include "runtime/base/stack.h"

namespace xqopt::rel {

Term with_inputs(const Term& term, std::vector<Term> inputs) {
  return Term::apply(term.op(), names_of(term.statics()), {}, std::move(inputs));
}

Translation::Translation(const Plan& core)
    : core_(core), prolog_(core.root.is(op::Module) ? core.root.dependents() : Term::Span()) {}

Term Translation::plan() {
  const std::vector<Term> declarations = prolog_.staying();
  for (const Term& declaration : declarations) reserve(declaration);
  Loop loop = outermost();
  const Value result =
      rows(core_.root.is(op::Module) ? core_.root[op::Module.body] : core_.root, loop);
  Term root = op::Serialize(result.item, result.home.order, result.home.table);
  if (!declarations.empty()) root = op::Module(declarations, root);
  core_.places->inherit(root, core_.root);
  return root;
}

Value Translation::value(const Term& term, Loop& loop) {
  if (term.is_literal()) return Value::cell(term);
  if (term.is_variable()) return variable(term);
  check_stack();
  Value result = dispatch(term, loop);
  core_.places->inherit(result.is_cell ? loop.table : result.home.table, term);
  return result;
}

Value Translation::dispatch(const Term& term, Loop& loop) {
  using T = Translation;
  static const OperatorTable<Value (T::*)(const Term&, Loop&)> kForms = {
      {op::Let, &T::let},          {op::Apply, &T::apply},        {op::Sequence, &T::sequence},
      {op::Context, &T::input},    {op::Root, &T::root},          {op::Step, &T::path},
      {op::DocOrder, &T::path},    {op::Combine, &T::combine},    {op::Call, &T::function},
      {op::Cast, &T::on_values},   {op::Castable, &T::on_values}, {op::Arithmetic, &T::on_values},
      {op::Treat, &T::type_check}, {op::Assert, &T::type_check},  {op::Coerce, &T::type_check},
      {op::If, &T::conditional},   {op::Compare, &T::comparison}, {op::InstanceOf, &T::type_check},
      {op::And, &T::truth},        {op::Or, &T::truth},           {op::Some, &T::truth},
      {op::Every, &T::truth},      {op::Return, &T::flwor}};
  if (term.op().has_trait("constructs")) return constructor(term, loop);
  const auto* form = kForms.find(term);
  return form == nullptr ? outside(term, loop) : (this->**form)(term, loop);
}

Value Translation::rows(const Term& term, Loop& loop) { return as_rows(value(term, loop), loop); }

void Translation::bind(const Term& variable, Value bound, Loop& loop) {
  // A step from a value that is no node has another error code if that value is the focus.
  if (bound.is_cell && names_focus(variable) && !has_only(kinds::kNode, bound, loop)) {
    const Term old = column(loop.table, bound.item);
    bound = Value::cell(extend(loop.table, op::Rename, "dot", old));
  }
  if (bound.is_cell && !bound.home.table) bound.home = loop;
  variables_[variable] = std::move(bound);
}

Value Translation::variable(const Term& name) {
  if (!variables_.contains(name)) {
    const Term declaration = prolog_.find(name);
    if (!declaration) raise("XPST0008", "variable $" + name.text() + " is not bound");
    variables_[name] = global(declaration);
  }
  return variables_.at(name);
}

Value Translation::global(const Term& declaration) {
  Loop loop = outermost();
  if (prolog_.stays(declaration)) {
    return many_results(declaration.operand(param::name), {}, loop, true);
  }
  const Value own = value(declaration.operand(param::value), loop);
  return own.is_cell && !own.item.is_variable() ? own : as_rows(own, loop);
}

Value Translation::let(const Term& term, Loop& loop) {
  bind(term.operand(param::name), value(term.operand(param::value), loop), loop);
  return value(term.operand(param::body), loop);
}

Value Translation::apply(const Term& term, Loop& loop) {
  std::vector<Value> arguments;
  for (const Term& argument : term.inputs()) arguments.push_back(value(argument, loop));
  const Term declaration = prolog_.find(term);
  if (!declaration || prolog_.stays(declaration)) return outside_on(term, arguments, loop);
  for (size_t i = 0; i < arguments.size(); ++i) bind(declaration[i + 1], arguments[i], loop);
  return value(declaration.operand(param::body), loop);
}

Value Translation::sequence(const Term& term, Loop& loop) {
  if (term.inputs().size() == 1) return value(term.inputs()[0], loop);
  if (!term.inputs().empty() && std::ranges::all_of(term.inputs(), &Term::is_literal)) {
    const Names columns = {fresh("pos"), fresh("item")};
    return Value::rows(make(op::Table, columns, names_of(term.inputs()), {}), columns[1],
                       {columns[0]}, outermost());
  }
  std::vector<Value> parts;
  for (const Term& part : term.inputs()) {
    Loop own = loop;
    const Value items = value(part, own);
    if (!items.is_empty() || own.table != loop.table) parts.push_back(as_rows(items, own));
  }
  return concatenated(parts, loop);
}

Value Translation::constructor(const Term& term, Loop& loop) {
  Operands operands;
  const Term tree = twig(term, operands, loop);
  const Term name = fresh("node");
  loop.table =
      make(op::Twig, Names{name, next_identity()} + without_repeats(loop.keys + operands.keys),
           {tree}, Names{loop.table} + operands.contents);
  return Value::cell(name);
}

Term Translation::twig(const Term& term, Operands& operands, Loop& loop) {
  if (!term.is_apply() || (!term.op().has_trait("constructs") && !term.is(op::Sequence))) {
    return add_operand(value(term, loop), operands);
  }
  check_stack();
  const bool takes_nodes = term.is_any(op::Element, op::Document, op::Sequence);
  std::vector<Term> parts;
  for (const Term& part : term.inputs()) {
    const bool is_content = takes_nodes || (term.is(op::ComputedElement) && !parts.empty());
    parts.push_back(is_content ? twig(part, operands, loop)
                               : add_operand(atomized(value(part, loop), loop), operands));
  }
  Term tree = with_inputs(term, std::move(parts));
  core_.places->inherit(tree, term);
  return tree;
}

Value Translation::outside(const Term& term, Loop& loop) {
  Operands operands;
  Term scalar = term;
  // The column of one variable may have the name of another, so they are renamed first.
  for (const Term& name : term.free_variables().by_name()) {
    const Term own = fresh(name.text() + "-outside");
    scalar = op::Let(own, rename(scalar, name, own), add_operand(variable(name), operands));
  }
  return many_results(scalar, operands, loop, true);
}

Value Translation::outside_on(const Term& term, const std::vector<Value>& inputs,
                              const Loop& loop) {
  Operands operands;
  for (const Value& own : inputs) add_operand(own, operands);
  return many_results(with_inputs(term, operands.terms), operands, loop, true);
}

Term translate(const Plan& core, const Signature&) { return Translation(core).plan(); }

}  // namespace xqopt::rel
