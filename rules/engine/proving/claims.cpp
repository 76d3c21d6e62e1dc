// A lemma or a guard, which is known to be true and to raise no error, as a list of clauses.
//
// `a and b` fails if `a` does, or if `a` is true and `b` fails. Saying of a long conjunction that
// none of this happens gives one tangled formula, on which a solver picks poor triggers. Taking the
// expression apart first gives "a" and "b", each under its own quantifier.

#include <algorithm>

#include "rules/engine/proving/symbolic_call.h"

namespace xqopt::proof {
namespace {

bool is_boolean(const kernel::Expression& expression, bool value) {
  return expression.kind == kernel::Expression::Kind::Boolean && (expression.number != 0) == value;
}

}  // namespace

Formulas Evaluator::claims_of(const kernel::Definition& function, std::vector<NormalForm> arguments,
                              const Surroundings& around) {
  const Cells no_scope;
  Frame frame{std::vector<Argument>(function.slots), no_scope};
  for (size_t i = 0; i < arguments.size(); ++i) {
    frame.slots[i].outcome = {std::move(arguments[i]), logic_.no};
  }
  Formulas clauses;
  claim(function.body, true, frame, around, clauses);
  return clauses;
}

void Evaluator::claim(const kernel::Expression& expression, bool value, Frame& frame,
                      const Surroundings& around, Formulas& clauses) {
  using Kind = kernel::Expression::Kind;
  const std::vector<kernel::Expression>& parts = expression.parts;
  const auto say = [&](Formula formula) {
    for (const Formula part : logic_.conjuncts(formula)) {
      clauses.push_back(
          logic_.for_all(around.variables, logic_.implies(logic_.all(around.conditions), part)));
    }
  };
  const auto truth_of = [&](const kernel::Expression& test) {
    Formula error = logic_.no;
    const Formula truth = as_boolean(evaluate(test, frame, around), around, error);
    say(logic_.negation(error));
    return truth;
  };
  if (expression.kind == Kind::If) {
    const bool takes_then = is_boolean(parts[2], !value);
    if (takes_then || is_boolean(parts[1], !value)) {
      claim(parts[0], takes_then, frame, around, clauses);
      return claim(parts[takes_then ? 1 : 2], value, frame, around, clauses);
    }
    const Formula condition = truth_of(parts[0]);
    const Formula otherwise = logic_.negation(condition);
    if (condition != logic_.no) claim(parts[1], value, frame, around.given(condition), clauses);
    if (otherwise != logic_.no) claim(parts[2], value, frame, around.given(otherwise), clauses);
  } else if (expression.kind == Kind::Some && !value) {
    const Outcome loop = run_loop(expression, frame, around, [&](const Surroundings& inner) {
      claim(parts[1], false, frame, inner, clauses);
      return Outcome{{}, logic_.no};
    });
    say(logic_.negation(loop.error));
  } else if (expression.kind == Kind::Let) {
    const Outcome bound = evaluate(parts[0], frame, around);
    say(logic_.negation(bound.error));
    frame.slots[expression.slot] = {.outcome = Outcome{bound.value, logic_.no}};
    claim(parts[1], value, frame, around, clauses);
  } else if (expression.kind == Kind::Call && expression.function != nullptr &&
             std::ranges::count(active_, expression.function) == 0) {
    Frame callee{{}, frame.scope};
    for (const kernel::Expression& part : parts) {
      callee.slots.push_back({&part, &frame, {}, around});
    }
    callee.slots.resize(expression.function->slots);
    active_.push_back(expression.function);
    claim(expression.function->body, value, callee, around, clauses);
    active_.pop_back();
  } else {
    const Formula truth = truth_of(expression);
    say(value ? truth : logic_.negation(truth));
  }
}

}  // namespace xqopt::proof
