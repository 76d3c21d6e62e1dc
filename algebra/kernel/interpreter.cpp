#include "algebra/kernel/interpreter.h"

#include <fmt/core.h>

#include <algorithm>

#include "algebra/facts/literal_type.h"
#include "algebra/kernel/primitives.h"
#include "algebra/term/variable_set.h"
#include "runtime/base/error.h"
#include "runtime/base/interrupt.h"
#include "runtime/base/stack.h"
#include "runtime/value/cast.h"
#include "runtime/value/heap.h"

namespace xqopt::kernel {

using Kind = Expression::Kind;

const Argument& Argument::origin() const {
  if (expression_ == nullptr || expression_->kind != Kind::Name) return *this;
  return frame_->slots[expression_->slot].origin();
}

Interpreter::Interpreter(const Meanings& meanings, DynamicContext& context,
                         ReferenceOptions options)
    : context(context), meanings_(meanings), options_(std::move(options)) {
  construction.base_uri = context.base_uri;
}

Interpreter::~Interpreter() {
  // A declared function refers to the prolog that holds it, so that would never be freed.
  for (const auto& prolog : prologs_) prolog->cells.clear();
}

Sequence Interpreter::run(const Plan& plan) {
  places_ = plan.places.get();
  const std::string base_uri = context.base_uri;  // A prolog may change it, for this run only.
  try {
    Sequence result = evaluate(plan.root, nullptr).as_items();
    context.base_uri = base_uri;
    return result;
  } catch (const Error&) {
    context.base_uri = base_uri;
    throw;
  }
}

Value Interpreter::call(const Definition& function, std::vector<Value> arguments) {
  const ScopePtr no_scope;
  Frame frame{std::vector<Argument>(function.slots), no_scope};
  for (size_t i = 0; i < arguments.size(); ++i) frame.slots[i] = Argument(std::move(arguments[i]));
  return evaluate(function.body, frame);
}

void Interpreter::tick(uint64_t steps) {
  poll_interrupt();
  constexpr int kProgressBits = 16;
  const bool is_due = (steps_ + steps) >> kProgressBits != steps_ >> kProgressBits;
  steps_ += steps;
  if (is_due && options_.progress) options_.progress(steps_);
  if (steps_ > options_.step_budget) {
    throw LimitError(fmt::format("the run takes more than {} steps", options_.step_budget));
  }
}

Item Interpreter::constant(const Term& atom) {
  if (const auto known = constants_.find(atom); known != constants_.end()) return known->second;
  Item value = new_string(atom.text());
  if (atom.kind() == Term::Kind::Number) value = cast(value, literal_type(atom));
  return constants_[atom] = value;
}

const SequenceType& Interpreter::type(std::string_view text) {
  const auto known = types_.find(text);
  return (known != types_.end() ? known : types_.emplace(text, SequenceType::parse(text)).first)
      ->second;
}

const NodeTest& Interpreter::test(std::string_view text, Axis axis) {
  auto& tests = tests_[axis == Axis::Attribute ? 0 : 1];
  const auto known = tests.find(text);
  return (known != tests.end() ? known : tests.emplace(text, NodeTest::parse(text, axis)).first)
      ->second;
}

Value Interpreter::evaluate(const Term& term, const ScopePtr& scope) {
  check_stack();
  const uint64_t constructions = constructions_;
  if (options_.on_start) options_.on_start(term);
  try {
    Value value = term.is_variable() ? read(term, scope)
                  : term.is_apply()  ? evaluate_operator(term, scope)
                                     : Value(constant(term));
    if (options_.on_evaluation) {
      options_.on_evaluation(term, {&value, nullptr, constructions_ > constructions});
    }
    return value;
  } catch (Error& error) {
    if (places_ != nullptr) error.locate(places_->find(term));
    if (options_.on_evaluation && dynamic_cast<const LimitError*>(&error) == nullptr) {
      options_.on_evaluation(term, {nullptr, &error});
    }
    throw;
  }
}

Value Interpreter::evaluate_operator(const Term& term, const ScopePtr& scope) {
  tick();
  const Operator& op = term.op();
  if (op.expand) return evaluate(op.expand(term), scope);
  const bool is_shared = meanings_.signature().is_dag() && is_bag(meanings_.signature(), *op.sort);
  if (is_shared) {
    // What a parent hands its operand in `.` is not for the tables below, which stay shared.
    if (scope && scope->row->find(Term::variable(".")) != nullptr &&
        !term.free_variables().contains(Term::variable("."))) {
      return evaluate_operator(term, scope->outer);
    }
    const auto known = shared_tables_.find({scope, term.id()});
    if (known != shared_tables_.end()) return known->second.second;
  }
  const Definition& meaning = meanings_.of(op);
  Frame frame{std::vector<Argument>(meaning.slots), scope};
  for (int p = 0; p < std::ssize(op.parameters); ++p) frame.slots[p] = argument_for(term, p, frame);
  Value value = evaluate(meaning.body, frame);
  if (is_shared) shared_tables_[{scope, term.id()}] = {term, value};
  return value;
}

Argument Interpreter::argument_for(const Term& term, int parameter, Frame& frame) {
  const Term::Span operands = operands_of(term, parameter);
  const Passing passing = passing_of(term.op(), meanings_.of(term.op()), parameter);
  if (passing == Passing::Input || passing == Passing::InputOnUse) {
    Argument input(operands[0], frame);
    if (passing == Passing::Input) force(input);
    return input;
  }
  std::vector<Member> members;
  for (const Term& operand : operands) {
    if (passing == Passing::Constant && !operand.is_variable() && !operand.is_apply()) {
      members.emplace_back(constant(operand));
    } else {
      members.emplace_back(std::make_shared<const Operand>(Operand{operand, frame.scope}));
    }
  }
  return Argument(Value(std::move(members)));
}

const Value& Interpreter::force(Argument& argument) {
  if (argument.value_) return *argument.value_;
  if (argument.failure_) std::rethrow_exception(argument.failure_);
  try {
    argument.value_ = argument.input_ ? evaluate(argument.input_, argument.frame_->scope)
                                      : evaluate(*argument.expression_, *argument.frame_);
  } catch (const Error&) {
    argument.failure_ = std::current_exception();
    throw;
  }
  return *argument.value_;
}

Value Interpreter::read(const Term& variable, const ScopePtr& scope) {
  for (const ScopePtr* at = &scope; *at != nullptr; at = &(*at)->outer) {
    if (const Value* value = (*at)->row->find(variable)) return *value;
    if (!(*at)->pending) continue;
    const std::vector<Term>& pending = *(*at)->pending;
    for (size_t i = 0; i < pending.size(); ++i) {
      if (!pending[i].columns().contains(variable)) continue;
      evaluate_declaration(i, *at);
      return read(variable, *at);
    }
  }
  if (variable.text().find('#') != std::string::npos) {
    raise("XPST0017", "unknown function " + variable.text());
  }
  const bool is_in_prolog = [&] {
    for (const Scope* at = scope.get(); at != nullptr; at = at->outer.get()) {
      if (at->pending) return true;
    }
    return false;
  }();
  // A plan has no free variables, so in a prolog this is one whose declaration has begun.
  if (is_in_prolog) raise("XQST0054", "the value of $" + variable.text() + " depends on itself");
  raise("XPST0008", fmt::format("the variable ${} is not in scope", variable.text()));
}

void Interpreter::evaluate_declaration(size_t index, const ScopePtr& prolog) {
  std::vector<Term>& pending = *prolog->pending;
  const Term declaration = pending[index];
  pending.erase(pending.begin() + static_cast<ptrdiff_t>(index));
  try {
    const Value declared = evaluate(declaration, prolog);
    const auto row = std::ranges::find(prologs_, prolog->row);
    for (const Row::Cell& cell : declared.as_row()->cells) (*row)->set(cell.name, cell.value);
  } catch (const Error&) {
    pending.insert(pending.begin(), declaration);  // A join may drop the error and ask again.
    throw;
  }
}

Value Interpreter::declare(const Value& declarations, const ScopePtr& outer) {
  const auto pending = std::make_shared<std::vector<Term>>();
  for (const Member& member : declarations) pending->push_back(Value(member).as_operand().term);
  // Functions and settings bind no variable, and must be there before any variable is evaluated.
  std::ranges::stable_partition(*pending, [](const Term& term) { return term.columns().empty(); });
  const RowPtr row = prologs_.emplace_back(std::make_shared<Row>());
  const auto prolog = std::make_shared<const Scope>(Scope{row, outer, pending});
  while (!pending->empty()) evaluate_declaration(0, prolog);
  return Value(row);
}

Value Interpreter::evaluate(const Expression& expression, Frame& frame) {
  const std::vector<Expression>& parts = expression.parts;
  switch (expression.kind) {
    case Kind::Name: return force(frame.slots[expression.slot]);
    case Kind::String: return Value(constant(Term::string(expression.text)));
    case Kind::Integer: return Value(Item::integer(expression.number));
    case Kind::Boolean: return Value::boolean(expression.number != 0);
    case Kind::Sequence: {
      std::vector<Member> all;
      for (const Expression& part : parts) {
        std::ranges::copy(evaluate(part, frame), std::back_inserter(all));
      }
      return Value(std::move(all));
    }
    case Kind::Row:
    case Kind::Record: return evaluate_row(expression, frame);
    case Kind::Field: return evaluate(parts[0], frame).as_row()->field(expression.text);
    case Kind::Apply: return evaluate_apply(expression, frame);
    case Kind::Call: return evaluate_call(expression, frame);
    case Kind::For:
    case Kind::Some: return evaluate_loop(expression, frame);
    case Kind::Sort: return evaluate_sort(expression, frame);
    case Kind::Let:
      frame.slots[expression.slot] = Argument(evaluate(parts[0], frame));
      return evaluate(parts[1], frame);
    case Kind::If: break;
  }
  return evaluate(parts[evaluate(parts[0], frame).as_boolean() ? 1 : 2], frame);
}

Value Interpreter::evaluate_row(const Expression& row, Frame& frame) {
  Row made;
  if (row.kind == Kind::Record) {
    for (size_t i = 0; i < row.parts.size(); ++i) {
      made.set(Term::word(row.names[i]), evaluate(row.parts[i], frame));
    }
    return row_value(std::move(made));
  }
  for (size_t i = 0; i < row.parts.size(); i += 2) {
    const Value names = evaluate(row.parts[i], frame);
    const Value value = evaluate(row.parts[i + 1], frame);
    for (const Member& name : names) made.set(Value(name).as_operand().term, value);
  }
  return row_value(std::move(made));
}

Value Interpreter::evaluate_apply(const Expression& apply, Frame& frame) {
  const Value named = evaluate(apply.parts[0], frame);
  const Operand& operand = named.as_operand();
  if (apply.parts.size() == 1) return evaluate(operand.term, operand.scope);
  const Value row = evaluate(apply.parts[1], frame);
  return evaluate(operand.term, std::make_shared<const Scope>(Scope{row.as_row(), operand.scope}));
}

Value Interpreter::evaluate_call(const Expression& call, Frame& frame) {
  check_stack();
  Frame callee{{}, frame.scope};
  callee.slots.reserve(call.function != nullptr ? call.function->slots : call.parts.size());
  for (const Expression& part : call.parts) callee.slots.emplace_back(part, frame);
  if (call.function != nullptr) {
    tick();
    callee.slots.resize(call.function->slots);
    return evaluate(call.function->body, callee);
  }
  if ((call.primitive->traits & Primitive::kStructural) == 0) {
    for (Argument& argument : callee.slots) force(argument);
  }
  if ((call.primitive->traits & Primitive::kConstructs) != 0) ++constructions_;
  return call.primitive->body({*this, callee.slots, frame.scope});
}

Value Interpreter::evaluate_loop(const Expression& loop, Frame& frame) {
  std::vector<Member> all;
  bool found = false;
  size_t position = 0;
  for (const Member& member : evaluate(loop.parts[0], frame)) {
    tick();
    frame.slots[loop.slot] = Argument(Value(member));
    if (loop.names.size() > 1) frame.slots[loop.slot + 1] = Argument(Value::integer(++position));
    const Value body = evaluate(loop.parts[1], frame);
    if (loop.kind == Kind::For) {
      all.insert(all.end(), body.begin(), body.end());
      tick(body.size() / 16);
      continue;
    }
    found |= body.as_boolean();
    if (found && !options_.eager) break;
  }
  return loop.kind == Kind::For ? Value(std::move(all)) : Value::boolean(found);
}

Value Interpreter::evaluate_sort(const Expression& sort, Frame& frame) {
  std::vector<std::pair<Value, Member>> keyed;
  for (const Member& member : evaluate(sort.parts[0], frame)) {
    frame.slots[sort.slot] = Argument(Value(member));
    keyed.emplace_back(evaluate(sort.parts[1], frame), member);
  }
  std::ranges::stable_sort(
      keyed, [](const auto& a, const auto& b) { return compare_keys(a.first, b.first) < 0; });
  std::vector<Member> sorted;
  for (auto& [key, member] : keyed) sorted.push_back(std::move(member));
  return Value(std::move(sorted));
}

}  // namespace xqopt::kernel
