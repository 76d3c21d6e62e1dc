// The kernel's expressions, on unknown values.

#include "rules/engine/proving/symbolic.h"

#include <fmt/format.h>

#include <algorithm>

#include "algebra/term/printer.h"
#include "algebra/term/scope.h"
#include "rules/engine/proving/obstacle.h"
#include "rules/engine/proving/symbolic_call.h"
#include "runtime/base/stack.h"

namespace xqopt::proof {
namespace {

using kernel::Expression;
using Syntax = Expression::Kind;

}  // namespace

const Cells& as_row(const Member& member) {
  if (!std::holds_alternative<Cells>(member)) throw Obstacle{"a meaning takes an item for a row"};
  return std::get<Cells>(member);
}

const SymbolicOperand& as_operand(const Member& member) {
  if (!std::holds_alternative<SymbolicOperand>(member)) {
    throw Obstacle{"a meaning takes a value for an operand"};
  }
  return std::get<SymbolicOperand>(member);
}

Cells merged(Cells row, const Cells& more) {
  for (const auto& [name, value] : more) set_cell(row, name, value);
  return row;
}

Outcome Evaluator::evaluate(const SymbolicOperand& operand, const Surroundings& around) {
  check_stack();
  const Term& term = operand.term;
  Outcome outcome{{}, logic_.no};
  if (term.is_variable()) {
    const NormalForm* value = find_cell(operand.scope, term);
    if (value == nullptr) throw UnboundVariable{term};
    outcome.value = *value;
  } else if (!term.is_apply()) {
    outcome = plain(constant(term, operand.scope));
  } else {
    const Sharing outer = sharing_;
    const Hole* hole = instance_.hole_of(term);
    if (meanings_.signature().is_dag()) enter_shared(term, around);
    outcome = hole != nullptr ? evaluate_hole(*hole, operand, around)
                              : evaluate_operator(operand, around);
    sharing_ = outer;
  }
  if (operand.path) visits[*operand.path].push_back({around, operand.scope, outcome});
  return outcome;
}

NormalForm Evaluator::operands_for(const SymbolicOperand& parent, int parameter,
                                   bool are_constants) {
  std::vector<NormalForm> parts;
  for (const Term& term : operands_of(parent.term, parameter)) {
    SymbolicOperand operand{term, parent.scope, parent.path,
                            &parent.term.op().parameters[parameter]};
    if (operand.path) operand.path->push_back(&term - parent.term.children().data());
    const Hole* hole = instance_.hole_of(term);
    if (hole != nullptr && hole->kind == Hole::Kind::Segment) {
      NormalForm members =
          forms_.items_of(logic_.symbol(hole->name + "...", Domain::Seq), hole->name + "...");
      segment_of_label_[hole->name + "..."] = hole->unknown->id;
      set_cell(operand.scope, index_name(term.op()),
               NormalForms::one(logic_.integer_item(members[0].variables[0])));
      operand.term = term[0];
      if (operand.path) operand.path->push_back(0);
      members[0].member = std::move(operand);
      parts.push_back(std::move(members));
    } else if (are_constants && !term.is_variable()) {
      parts.push_back(evaluate(operand, {}).value);
    } else {
      parts.push_back(NormalForms::one(std::move(operand)));
    }
  }
  return forms_.concatenation(parts);
}

Outcome Evaluator::evaluate_operator(const SymbolicOperand& operand, const Surroundings& around) {
  const Operator& op = operand.term.op();
  if (op.expand) return evaluate({op.expand(operand.term), operand.scope}, around);
  const kernel::Definition& meaning = meanings_.of(op);
  Frame frame{std::vector<Argument>(meaning.slots), operand.scope};
  Formulas errors;
  for (int p = 0; p < std::ssize(op.parameters); ++p) {
    const kernel::Passing passing = kernel::passing_of(op, meaning, p);
    NormalForm operands = operands_for(operand, p, passing == kernel::Passing::Constant);
    if (passing == kernel::Passing::Constant || passing == kernel::Passing::Operand) {
      frame.slots[p].outcome = {std::move(operands), logic_.no};
      continue;
    }
    frame.slots[p].input = as_operand(known_list(operands).at(0));
    frame.slots[p].around = around;
    if (passing == kernel::Passing::Input) errors.push_back(force(frame.slots[p]).error);
  }
  // An input that has been evaluated has raised its error, so its uses need not repeat that.
  const Formula strict_error = logic_.any(errors);
  for (Argument& slot : frame.slots) {
    if (slot.outcome) slot.outcome->error = logic_.no;
  }
  const std::vector<const kernel::Definition*> outer_functions = std::exchange(active_, {});
  Outcome outcome = evaluate(meaning.body, frame, around.given(logic_.negation(strict_error)));
  active_ = outer_functions;
  outcome.error = logic_.any({strict_error, outcome.error});
  return outcome;
}

const Outcome& Evaluator::force(Argument& argument) {
  if (!argument.outcome) {
    argument.outcome = argument.input
                           ? evaluate(*argument.input, argument.around)
                           : evaluate(*argument.expression, *argument.frame, argument.around);
  }
  return *argument.outcome;
}

Outcome Evaluator::call(const kernel::Definition& function, std::vector<NormalForm> arguments,
                        const Surroundings& around) {
  const Cells no_scope;
  Frame frame{std::vector<Argument>(arguments.size()), no_scope};
  for (size_t i = 0; i < arguments.size(); ++i) {
    frame.slots[i].outcome = {std::move(arguments[i]), logic_.no};
  }
  return enter(function, frame, around);
}

Outcome Evaluator::enter(const kernel::Definition& function, Frame& callee,
                         const Surroundings& around) {
  // Recursion over a list that is known ends by itself. Over a tree that is not, it never would.
  constexpr int kDeepestRecursion = 12;
  if (std::ranges::count(active_, &function) == kDeepestRecursion) {
    throw EndlessRecursion{&function};
  }
  const size_t depth = active_.size();
  const bool is_outermost = std::ranges::count(active_, &function) == 0;
  active_.push_back(&function);
  callee.slots.resize(function.slots);
  try {
    Outcome outcome = evaluate(function.body, callee, around);
    active_.resize(depth);
    return outcome;
  } catch (const EndlessRecursion& endless) {
    if (endless.function != &function || !is_outermost) throw;
    active_.resize(depth);
    return unknown_outcome(function.name, around);
  }
}

Outcome Evaluator::for_each(const Outcome& over, const Surroundings& around, const Step& step) {
  Outcome all{{}, over.error};
  const Surroundings evaluated = around.given(logic_.negation(over.error));
  for (const Comprehension& given : over.value) {
    const Comprehension loop = forms_.apart(given);
    const Outcome body = step(loop.member, evaluated.within(loop));
    all.error = logic_.any(
        {all.error, logic_.exists(loop.variables, logic_.all({forms_.holds(loop), body.error}))});
    for (const Comprehension& inner : body.value) {
      const Comprehension own = forms_.apart(inner);
      Comprehension nested{loop.variables, loop.conditions, loop.place, own.member};
      std::ranges::copy(own.variables, std::back_inserter(nested.variables));
      std::ranges::copy(own.conditions, std::back_inserter(nested.conditions));
      std::ranges::copy(own.place, std::back_inserter(nested.place));
      nested = forms_.without_known_keys(std::move(nested));
      if (forms_.holds(nested) != logic_.no) all.value.push_back(std::move(nested));
    }
  }
  all.value = forms_.concatenation({all.value});
  return all;
}

Outcome Evaluator::with_only(const Outcome& over, const Surroundings& around, const Step& step) {
  Outcome result = for_each(over, around, step);
  if (over.value.size() == 1 && is_plain(over.value[0])) return result;
  result.error = logic_.any(
      {result.error,
       logic_.negation(logic_.equal(forms_.count(over.value, around), logic_.number(1)))});
  return result;
}

std::vector<Member> Evaluator::known_list(const NormalForm& list) {
  std::vector<Member> members;
  for (const Comprehension& loop : list) {
    for (const Formula variable : loop.variables) {
      const auto segment = segment_of_label_.find(variable->name);
      if (segment != segment_of_label_.end()) throw NeedsCases{segment->second};
    }
    const bool is_in_order = members.empty() || forms_.is_before(*(&loop - 1), loop) == logic_.yes;
    if (!is_plain(loop) || !is_in_order) {
      throw Obstacle{"a meaning makes a row or a tuple whose shape depends on the data"};
    }
    members.push_back(loop.member);
  }
  return members;
}

Formula Evaluator::has_kind(Formula item, const std::string& kind) {
  return logic_.equal(logic_.symbol("kind", Domain::Item, {item}), logic_.word(kind));
}

Formula Evaluator::as_item(const Outcome& outcome, const Surroundings& around, Formula& error) {
  error = logic_.any({error, outcome.error});
  if (outcome.value.size() == 1 && is_plain(outcome.value[0])) {
    return forms_.item(outcome.value[0].member, around);
  }
  const Formula whole = forms_.whole(outcome.value, around);
  error =
      logic_.any({error, logic_.negation(logic_.equal(logic_.length(whole), logic_.number(1)))});
  return logic_.at(whole, logic_.number(0));
}

Formula Evaluator::as_boolean(const Outcome& outcome, const Surroundings& around, Formula& error) {
  const Formula item = as_item(outcome, around, error);
  if (!item->is("bool")) error = logic_.any({error, logic_.negation(has_kind(item, "boolean"))});
  return logic_.boolean_value(item);
}

Formula Evaluator::as_integer(const Outcome& outcome, const Surroundings& around, Formula& error) {
  const Formula item = as_item(outcome, around, error);
  if (!item->is("int")) error = logic_.any({error, logic_.negation(has_kind(item, "integer"))});
  return logic_.integer_value(item);
}

Outcome Evaluator::evaluate(const Expression& expression, Frame& frame,
                            const Surroundings& around) {
  check_stack();
  const std::vector<Expression>& parts = expression.parts;
  switch (expression.kind) {
    case Syntax::Name: return force(frame.slots[expression.slot]);
    case Syntax::String: return plain(logic_.word(expression.text));
    case Syntax::Integer: return plain(logic_.integer_item(logic_.number(expression.number)));
    case Syntax::Boolean:
      return boolean(expression.number != 0 ? logic_.yes : logic_.no, logic_.no);
    case Syntax::Sequence: {
      std::vector<NormalForm> values;
      Formulas errors;
      for (const Expression& part : parts) {
        Outcome outcome = evaluate(part, frame, around);
        values.push_back(std::move(outcome.value));
        errors.push_back(outcome.error);
      }
      return {forms_.concatenation(values), logic_.any(errors)};
    }
    case Syntax::Row:
    case Syntax::Record: return evaluate_row(expression, frame, around);
    case Syntax::Field:
      return with_only(evaluate(parts[0], frame, around), around,
                       [&](const Member& record, const Surroundings&) {
                         const NormalForm* field =
                             find_cell(as_row(record), Term::word(expression.text));
                         if (field == nullptr) {
                           throw Obstacle{"a meaning reads the missing field " + expression.text};
                         }
                         return Outcome{*field, logic_.no};
                       });
    case Syntax::Apply: return evaluate_apply(expression, frame, around);
    case Syntax::Call: return evaluate_call(expression, frame, around);
    case Syntax::For:
    case Syntax::Some: return evaluate_loop(expression, frame, around);
    case Syntax::Sort: return evaluate_sort(expression, frame, around);
    case Syntax::Let: {
      const Outcome value = evaluate(parts[0], frame, around);
      frame.slots[expression.slot] = {.outcome = Outcome{value.value, logic_.no}};
      Outcome body = evaluate(parts[1], frame, around.given(logic_.negation(value.error)));
      body.error = logic_.any({value.error, body.error});
      return body;
    }
    case Syntax::If: break;
  }
  Formula error = logic_.no;
  const Formula condition = as_boolean(evaluate(parts[0], frame, around), around, error);
  const auto branch = [&](size_t part, Formula taken) {
    return taken == logic_.no ? Outcome{{}, logic_.no}
                              : evaluate(parts[part], frame, around.given(taken));
  };
  const Outcome then = branch(1, condition);
  const Outcome otherwise = branch(2, logic_.negation(condition));
  error = logic_.any({error, logic_.choice(condition, then.error, otherwise.error)});
  // Where a branch always fails, its value is of no account.
  if (then.error == logic_.yes || otherwise.error == logic_.yes) {
    return {then.error == logic_.yes ? otherwise.value : then.value, error};
  }
  return {forms_.choice(condition, then.value, otherwise.value), error};
}

Outcome Evaluator::evaluate_row(const Expression& row, Frame& frame, const Surroundings& around) {
  Cells cells;
  Formulas errors;
  const auto value_of = [&](const Expression& part) {
    Outcome outcome = evaluate(part, frame, around);
    errors.push_back(outcome.error);
    return outcome.value;
  };
  for (size_t i = 0; i < row.parts.size(); ++i) {
    if (row.kind == Syntax::Record) {
      set_cell(cells, Term::word(row.names[i]), value_of(row.parts[i]));
      continue;
    }
    const std::vector<Member> names = known_list(value_of(row.parts[i]));
    const NormalForm value = value_of(row.parts[++i]);
    for (const Member& name : names) set_cell(cells, as_operand(name).term, value);
  }
  return {NormalForms::one(std::move(cells)), logic_.any(errors)};
}

Outcome Evaluator::evaluate_apply(const Expression& apply, Frame& frame,
                                  const Surroundings& around) {
  const Outcome named = evaluate(apply.parts[0], frame, around);
  const std::vector<Member> operands = known_list(named.value);
  if (operands.size() != 1) throw Obstacle{"a meaning evaluates a list as one operand"};
  const SymbolicOperand& operand = as_operand(operands[0]);
  Outcome row = apply.parts.size() > 1 ? evaluate(apply.parts[1], frame, around) : plain(Cells());
  row.error = logic_.any({named.error, row.error});
  return with_only(row, around, [&](const Member& columns, const Surroundings& inner) {
    return evaluate({operand.term, merged(operand.scope, as_row(columns)), operand.path}, inner);
  });
}

Outcome Evaluator::evaluate_call(const Expression& call, Frame& frame, const Surroundings& around) {
  Frame callee{{}, frame.scope};
  for (const Expression& part : call.parts) callee.slots.push_back({&part, &frame, {}, around});
  if (call.function != nullptr) return enter(*call.function, callee, around);
  if (const auto model = models_.find(call.text); model != models_.end()) {
    models_used.insert(call.text);
    return enter(*model->second, callee, around);
  }
  Call primitive{*this, *call.primitive, callee, around, logic_.no};
  return (call.primitive->traits & kernel::Primitive::kStructural) != 0 ? call_structural(primitive)
                                                                        : call_scalar(primitive);
}

Outcome Evaluator::run_loop(const Expression& loop, Frame& frame, const Surroundings& around,
                            const std::function<Outcome(const Surroundings&)>& body) {
  Outcome over = evaluate(loop.parts[0], frame, around);
  const bool is_numbered = loop.names.size() > 1;
  const Formulas positions =
      is_numbered ? forms_.positions(over.value, around.given(logic_.negation(over.error)))
                  : Formulas();
  for (size_t i = 0; i < over.value.size(); ++i) {
    Member& member = over.value[i].member;
    const auto* operand = std::get_if<SymbolicOperand>(&member);
    if (operand != nullptr && operand->term.is_variable() && operand->parameter != nullptr &&
        operand->parameter->variadic) {
      ordered_lists.insert(operand->parameter);
    }
    // The position goes along with the member, so that renaming the variables keeps it right.
    if (is_numbered) {
      member = NestedTuple{
          {NormalForms::one(member),
           NormalForms::one(logic_.integer_item(logic_.sum({positions[i], logic_.number(1)})))}};
    }
  }
  return for_each(over, around, [&](const Member& member, const Surroundings& inner) {
    const std::vector<NormalForm> values = is_numbered
                                               ? std::get<NestedTuple>(member).fields
                                               : std::vector<NormalForm>{NormalForms::one(member)};
    for (size_t i = 0; i < values.size(); ++i) {
      frame.slots[loop.slot + i] = {.outcome = Outcome{values[i], logic_.no}};
    }
    return body(inner);
  });
}

Outcome Evaluator::evaluate_loop(const Expression& loop, Frame& frame, const Surroundings& around) {
  Outcome all = run_loop(loop, frame, around, [&](const Surroundings& inner) {
    Outcome body = evaluate(loop.parts[1], frame, inner);
    if (loop.kind == Syntax::For) return body;
    Formula error = logic_.no;
    const Formula holds = as_boolean(body, inner, error);
    return Outcome{forms_.choice(holds, NormalForms::one(logic_.yes), {}), error};
  });
  return loop.kind == Syntax::For ? all : boolean(forms_.has_member(all.value), all.error);
}

Outcome Evaluator::evaluate_sort(const Expression& sort, Frame& frame, const Surroundings& around) {
  const Outcome over = evaluate(sort.parts[0], frame, around);
  Outcome sorted{{}, over.error};
  std::vector<NormalForm> keys;
  for (const Comprehension& given : over.value) {
    const Comprehension& loop = sorted.value.emplace_back(forms_.apart(given));
    frame.slots[sort.slot] = {.outcome = plain(loop.member)};
    const Outcome key =
        evaluate(sort.parts[1], frame, around.given(logic_.negation(over.error)).within(loop));
    sorted.error = logic_.any(
        {sorted.error, logic_.exists(loop.variables, logic_.all({forms_.holds(loop), key.error}))});
    keys.push_back(key.value);
  }
  const std::vector<Formulas> ranks = ranks_of(sorted.value, keys, around);
  for (size_t i = 0; i < ranks.size(); ++i) {
    Formulas& place = sorted.value[i].place;
    place.insert(place.begin(), ranks[i].begin(), ranks[i].end());
  }
  return sorted;
}

std::vector<Formulas> Evaluator::ranks_of(const NormalForm& sequence,
                                          const std::vector<NormalForm>& keys,
                                          const Surroundings& around) {
  // Keys of one known length are compared item by item. Of others, only that equal keys tie is
  // known.
  const bool are_regular = std::ranges::all_of(keys, [&](const NormalForm& key) {
    return key.size() == keys[0].size() && std::ranges::all_of(key, [&](const Comprehension& part) {
             return is_plain(part) &&
                    (&part == key.data() || forms_.is_before(*(&part - 1), part) == logic_.yes);
           });
  });
  std::vector<Formulas> all;
  for (size_t i = 0; i < keys.size(); ++i) {
    const Surroundings inner = around.within(sequence[i]);
    Formulas& ranks = all.emplace_back();
    if (are_regular) {
      for (const Comprehension& part : keys[i]) {
        ranks.push_back(logic_.rank(forms_.item(part.member, inner)));
      }
    } else {
      ranks.push_back(logic_.symbol("rank-of-keys", Domain::Real, {forms_.whole(keys[i], inner)}));
    }
  }
  return all;
}

}  // namespace xqopt::proof
