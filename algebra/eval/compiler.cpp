#include "algebra/eval/compiler.h"

#include <fmt/core.h>

#include <algorithm>

#include "algebra/eval/watch.h"
#include "algebra/facts/literal_type.h"
#include "runtime/base/stack.h"
#include "runtime/value/cast.h"

namespace xqopt::eval {
namespace {

/// A run checks its stack once in so many levels of a plan.
constexpr uint32_t kGuardInterval = 32;

class Literal final : public ViewedExpr {
 public:
  explicit Literal(const Term& term) : value_(Item::string(term.text())) {
    traits.is_atom = true;
    if (term.kind() == Term::Kind::Number) value_ = cast(value_, literal_type(term));
  }

 private:
  void do_append(Frame&, Sequence& out) const override { out.push_back(value_); }
  Items do_view(Frame&, Sequence&) const override { return {&value_, 1}; }

  Item value_;
};

class VariableRead final : public ViewedExpr {
 public:
  VariableRead(const Term& name, Slot slot, uint32_t hops) : slot_(slot), hops_(hops) {
    traits = {.is_atom = true, .is_focus = names_focus(name), .is_held = true};
    if (hops == 0) local_ = slot;
  }

 private:
  Items do_view(Frame& frame, Sequence&) const override { return frame.outward(hops_)[slot_]; }
  Binding do_binding(Frame& frame, Storage&) const override {
    return frame.outward(hops_).slots[slot_];
  }

  Slot slot_;
  uint32_t hops_;
};

/// The operators to compile. Those of a DAG algebra compile the tables that they share once.
uint64_t compiled_size(const Term& root, const Signature& signature) {
  if (root.size() <= kLargestRunnablePlan || !signature.is_dag()) return root.size();
  std::unordered_map<Term, uint64_t> sizes;
  uint64_t in_tables = 0;
  for_each_subterm(root, [&](const Term& term) {
    uint64_t size = term.is_apply() ? 1 : 0;
    for (const Term& child : term.children()) size += sizes[child];
    size = std::min<uint64_t>(size, UINT32_MAX);
    (term.is_apply() && !term.op().sort->is_items() ? in_tables : sizes[term]) += size;
  });
  return in_tables + sizes[root];
}

void check_runnable_size(const Term& root, const Signature& signature) {
  if (compiled_size(root, signature) <= kLargestRunnablePlan) return;
  throw LimitError(
      fmt::format("the plan has more than {} operators, counting each use of a "
                  "shared subplan, and is too large to run",
                  kLargestRunnablePlan));
}

bool uses_definitions(const Term& root) {
  bool found = false;
  for_each_subterm(root, [&](const Term& term) { found |= term.is_apply() && term.op().expand; });
  return found;
}

}  // namespace

void refuse_operator(const Term& term) {
  throw Error("", fmt::format("operator {} cannot run here: it has no evaluator and no definition",
                              term.is_apply() ? term.op().name : term.text()));
}

Compiler::Compiler(Program& program, const Evaluators& evaluators)
    : program_(program), evaluators_(evaluators), frames_(1) {}

void Compiler::compile(Program& program, const Evaluators& evaluators) {
  const Heap::Scope heap(program.literals);
  Compiler compiler(program, evaluators);
  const Term root = compiler.expand_plan();
  check_runnable_size(root, *program.plan.signature);
  program.plan.root = root;
  program.root = compiler.items(root);
  program.frame_size = static_cast<Slot>(compiler.frames_[0].size());
}

Term Compiler::expand_plan() {
  const Plan& plan = program_.plan;
  check_runnable_size(plan.root, *plan.signature);
  if (!uses_definitions(plan.root)) return plan.root;
  if (program_.options.profile == nullptr) return expand_definitions(plan.root, plan.places.get());

  // A profile is kept by the terms of the plan as it was given, so note what each of them expands
  // to.
  std::unordered_map<Term, Term> expanded;
  const auto expansion = [&](const Term& term) { return term.is_apply() ? expanded[term] : term; };
  for_each_subterm(plan.root, [&](const Term& term) {
    if (!term.is_apply()) return;
    std::vector<Term> children;
    for (const Term& child : term.children()) children.push_back(expansion(child));
    Term result = term.with_children(std::move(children));
    if (term.op().expand) result = expand_definitions(result);
    if (result != term) {
      plan.places->inherit(result, term);
      unexpanded_.emplace(result, term);
    }
    expanded[term] = std::move(result);
  });
  return expansion(plan.root);
}

template <typename Compile>
auto Compiler::within(const Term& term, const Compile& compile) {
  check_stack();
  path_.push_back(&term);
  try {
    auto result = compile();
    path_.pop_back();
    return result;
  } catch (Error& error) {
    if (!error.range()) error.locate(program_.plan.places->find(term));
    throw;
  }
}

template <typename Node, typename Compile>
const Node* Compiler::watched(const Term& term, const Compile& compile) {
  return within(term, [&] {
    const Node* node = compile();
    if (!term.is_apply()) return node;
    if (path_.size() % kGuardInterval == 0) node = guard_stack(*this, node);
    OperatorProfile* profile = profile_of(term);
    return profile != nullptr ? measure(*this, node, *profile) : node;
  });
}

template <typename Function>
Function Compiler::find_evaluator(const Term& term, Function Evaluators::Entry::* kind) const {
  const Evaluators::Entry* entry = term.is_apply() ? evaluators_.find(term.op()) : nullptr;
  if (entry == nullptr || entry->*kind == nullptr) refuse_operator(term);
  return entry->*kind;
}

const Expr* Compiler::items(const Term& term) {
  return watched<Expr>(term, [&]() -> const Expr* {
    if (term.is_variable()) return variable(term);
    if (term.is_literal()) return make<Literal>(term);
    return find_evaluator(term, &Evaluators::Entry::items)(*this, term);
  });
}

const Expr* Compiler::items(const Term& term, const Columns& columns) {
  const Scope scope(*this, columns);
  return items(term);
}

std::vector<const Expr*> Compiler::items(Term::Span terms) {
  std::vector<const Expr*> compiled;
  compiled.reserve(terms.size());
  for (const Term& term : terms) compiled.push_back(items(term));
  return compiled;
}

const Expr* Compiler::items_as(const Term& term, const std::function<const Expr*()>& compile) {
  return watched<Expr>(term, compile);
}

Stream Compiler::tuples(const Term& term) {
  Stream stream;
  const auto* source = watched<Tuples>(term, [&] {
    stream = find_evaluator(term, &Evaluators::Entry::tuples)(*this, term);
    return stream.source;
  });
  stream.source = source;
  return stream;
}

Stream Compiler::tuples(const Term& term, const Columns& columns) {
  const Scope scope(*this, columns);
  return tuples(term);
}

const Executable* Compiler::compile_other(const Term& term) {
  return within(term, [&] { return find_evaluator(term, &Evaluators::Entry::other)(*this, term); });
}

OperatorProfile* Compiler::profile_of(const Term& term) {
  if (program_.options.profile == nullptr) return nullptr;
  const auto original = unexpanded_.find(term);
  return &(*program_.options.profile)[original != unexpanded_.end() ? original->second : term];
}

uint32_t Compiler::number_of(const Term& term) {
  return numbers_.try_emplace(term, numbers_.size() + 1).first->second;
}

void Compiler::adopt(Executable* node) {
  std::unique_ptr<Executable> owned(node);
  owned->term_ = *path_.back();
  program_.nodes.push_back(std::move(owned));
}

Slot Compiler::new_slot() { return new_slot(nullptr); }

Slot Compiler::new_slot(std::function<void(Slot)> on_first_read) {
  frames_.back().push_back(std::move(on_first_read));
  return static_cast<Slot>(frames_.back().size() - 1);
}

void Compiler::mark_read(Slot slot) { mark_read(frames_.size() - 1, slot); }

void Compiler::mark_read(size_t frame, Slot slot) {
  const auto action = std::exchange(frames_[frame][slot], nullptr);
  if (!action) return;
  check_stack();
  // The action may call mark_read() for further slots of its own frame. That takes the last frame,
  // so its own is put there for the moment.
  std::swap(frames_[frame], frames_.back());
  action(slot);
  std::swap(frames_[frame], frames_.back());
}

Compiler::Scope::Scope(Compiler& compiler, const Columns& columns, const Declarations* declarations)
    : compiler_(compiler) {
  compiler.scopes_.push_back({&columns, declarations, compiler.frames_.size() - 1});
}

uint32_t Compiler::hops_to(const OpenScope& scope) const {
  return static_cast<uint32_t>(frames_.size() - 1 - scope.frame);
}

const Expr* Compiler::variable(const Term& name) {
  for (auto scope = scopes_.rbegin(); scope != scopes_.rend(); ++scope) {
    const Column* column = find_column(*scope->columns, name);
    if (column == nullptr) continue;
    if (scope->declarations != nullptr) {
      return scope->declarations->read_global(column - scope->columns->data(), hops_to(*scope));
    }
    mark_read(scope->frame, column->slot);
    return make<VariableRead>(name, column->slot, hops_to(*scope));
  }
  raise("XPST0008", fmt::format("variable ${} is not bound", name.text()));
}

void Compiler::compile_function(DeclaredFunction& function, Term::Span parameters,
                                const Term& body) {
  frames_.emplace_back();
  Columns columns;
  for (const Term& parameter : parameters) columns.push_back({parameter, new_slot()});
  DeclaredFunction* const outer = std::exchange(function_, &function);
  const size_t outer_depth = std::exchange(function_depth_, path_.size());
  function.body = items(body, columns);
  function_ = outer;
  function_depth_ = outer_depth;
  function.frame_size = static_cast<Slot>(frames_.back().size());
  frames_.pop_back();
}

std::pair<const DeclaredFunction*, uint32_t> Compiler::find_function(const Term& name,
                                                                     size_t arity) const {
  for (auto scope = scopes_.rbegin(); scope != scopes_.rend(); ++scope) {
    if (scope->declarations == nullptr) continue;
    for (const DeclaredFunction* function : scope->declarations->functions) {
      if (function->name == name && function->arity == arity) return {function, hops_to(*scope)};
    }
  }
  raise("XPST0017", fmt::format("function {}#{} is not declared", name.text(), arity));
}

}  // namespace xqopt::eval
