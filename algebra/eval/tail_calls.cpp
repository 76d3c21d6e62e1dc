#include "algebra/eval/tail_calls.h"

#include <fmt/core.h>

#include <algorithm>

#include "algebra/core/scalar.sig.h"
#include "runtime/base/stack.h"

namespace xqopt::eval {
namespace {

/// Tail calls use no memory, so only this ends a recursion that has no end.
constexpr uint32_t kMostTailCalls = 20'000'000;

/// Whether the flow clauses of its operators show that `rows` is never more than one row.
bool is_at_most_one_row(const Term& rows) {
  check_stack();
  if (!rows.is_apply() || rows.op().sort->is_items()) return false;
  if (rows.children().empty()) return true;
  const auto& clauses = rows.op().attributes;
  const auto flow = clauses.find(clauses.contains("selects") ? "selects" : "yields");
  return flow != clauses.end() && std::ranges::all_of(flow->second, [&](const std::string& name) {
           return name == "1" || std::ranges::all_of(rows.operands(name), is_at_most_one_row);
         });
}

/// If `term` binds variables and then has the value of its body, as a `let` does: that body.
const Term* body_of_let(const Term& term) {
  if (term.is(op::Let)) return &term[op::Let.body];
  if (!term.is_apply() || !term.op().sort->is_items() || term.dependents().size() != 1 ||
      term.inputs().size() != 1) {
    return nullptr;
  }
  const auto yields = term.op().attributes.find("yields");
  const bool concatenates = yields != term.op().attributes.end() && yields->second.size() == 2;
  return concatenates && is_at_most_one_row(term.inputs()[0]) ? term.dependents().data() : nullptr;
}

}  // namespace

Term result_type_of(const Term& body) {
  const Term* result = &body;
  while (const Term* inner = body_of_let(*result)) result = inner;
  return result->is(op::Coerce) ? (*result)[op::Coerce.type] : Term();
}

bool is_tail_call(const Compiler& compiler, const DeclaredFunction& callee) {
  if (compiler.enclosing_function() == nullptr) return false;
  const std::span<const Term* const> path = compiler.path_in_function();
  bool follows_items = false;
  for (size_t i = path.size() - 1; i > 0; --i) {
    // Equal terms are one object, so only its address says which operand this is.
    const Term* operand = path[i];
    const Term& parent = *path[i - 1];
    if (parent.is(op::Sequence)) {
      if (operand != &parent.inputs().back()) return false;
      follows_items = true;
    } else if (parent.is(op::If)) {
      if (operand == &parent[op::If.condition]) return false;
    } else if (parent.is(op::Coerce)) {
      // The callee must do this check itself. Only `*` lets a result be checked in parts.
      const Term& type = parent[op::Coerce.type];
      if (type != callee.result_type || (follows_items && !type.text().ends_with('*'))) {
        return false;
      }
    } else if (operand != body_of_let(parent)) {
      return false;
    }
  }
  return true;
}

TailCalls::TailCalls(const DeclaredFunction& function, Frame& frame) : function_(&function) {
  for (Slot slot = 0; slot < function.arity; ++slot) first_arguments_.push_back(frame[slot]);
  frame.tail_calls = this;
}

void TailCalls::defer(const CallSite& site, Frame& frame) {
  if (++calls_ > kMostTailCalls) {
    throw LimitError(fmt::format("more than {} tail calls follow one another", kMostTailCalls));
  }
  frame.run.tick();
  next_arguments_.resize(site.arguments.size());
  for (size_t i = 0; i < site.arguments.size(); ++i) {
    next_arguments_[i].value = site.arguments[i]->binding(frame, storage_);
    keep(next_arguments_[i], frame.run);
  }
  next_ = site.function;
  next_outer_ = &frame.outward(site.hops);
}

void TailCalls::keep(Argument& argument, Run& run) const {
  Binding& value = argument.value;
  const auto holds_value = [&](Items first) { return lies_in(value.items, first); };
  if (value.items.size() <= 1) {
    if (!value.items.empty()) argument.single = value.items[0];
    value.items = {&argument.single, value.items.size()};
    value.shared = nullptr;
  }
  if (value.shared != nullptr) {
    argument.shared = value.shared->shared_from_this();
  } else if (value.items.size() <= 1 || std::ranges::any_of(first_arguments_, holds_value)) {
    argument.shared.reset();
  } else {
    run.tick(value.items.size());
    argument.shared = std::make_shared<SharedItems>(Sequence(value.items));
    value.items = argument.shared->all();
    value.shared = argument.shared.get();
  }
}

bool TailCalls::advance(Frame& frame) {
  if (next_ == nullptr) return false;
  function_ = std::exchange(next_, nullptr);
  arguments_.swap(next_arguments_);
  slots_.resize(function_->frame_size);
  for (size_t i = 0; i < arguments_.size(); ++i) slots_[i] = arguments_[i].value;
  frame.slots = slots_.data();
  frame.outer = next_outer_;
  return true;
}

}  // namespace xqopt::eval
