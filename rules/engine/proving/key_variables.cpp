// The variables that range over the keys of a grouping, and how they vanish again.

#include <algorithm>

#include "rules/engine/proving/normal_form.h"

namespace xqopt::proof {
namespace {

constexpr std::string_view kKeyLabel = "key ";

/// Whether the formula follows from the `facts` at sight, with some of the `variables` as the
/// witnesses of its quantifiers.
bool is_witnessed(Logic& logic, Formula formula, const Formulas& facts, const Formulas& variables) {
  const auto follows = [&](Formula part) { return is_witnessed(logic, part, facts, variables); };
  if (formula == logic.yes || std::ranges::count(facts, formula) > 0) return true;
  if (formula->is("or")) return std::ranges::any_of(formula->arguments, follows);
  if (const Formulas parts = logic.conjuncts(formula); parts.size() > 1) {
    return std::ranges::all_of(parts, follows);
  }
  if (formula->kind != FormulaNode::Kind::Exists) return false;
  const std::function<bool(Formula, Formulas)> search = [&](Formula body, Formulas open) {
    Formulas rest;
    for (const Formula part : logic.conjuncts(body)) {
      if (part->mentions(open)) {
        rest.push_back(part);
      } else if (!follows(part)) {
        return false;
      }
    }
    if (rest.empty()) return true;
    const Formula next = open.front();
    open.erase(open.begin());
    return std::ranges::any_of(variables, [&](Formula witness) {
      return witness->domain == next->domain &&
             search(logic.substitute(logic.all(rest), {{next, witness}}), open);
    });
  };
  return search(formula->arguments[0], formula->bound);
}

/// A variable of the comprehension that stands for a key or a leader, and what one of its
/// conditions says that it is.
std::optional<std::pair<Formula, Formula>> known_key(Logic& logic, const Comprehension& loop) {
  for (const Formula condition : logic.conjuncts(logic.all(loop.conditions))) {
    for (size_t side = 0; side < 2 && condition->is("="); ++side) {
      const Formula variable = condition->arguments[1 - side];
      const Formula value = condition->arguments[side];
      if (std::ranges::count(loop.variables, variable) > 0 &&
          (NormalForms::is_key_variable(variable) || value->name.starts_with("leader")) &&
          !value->mentions(variable)) {
        return std::pair(variable, value);
      }
    }
  }
  return std::nullopt;
}

}  // namespace

Formula NormalForms::key_variable(const std::string& column, Domain domain) {
  return logic.fresh(std::string(kKeyLabel) + column, domain);
}

bool NormalForms::is_key_variable(Formula variable) {
  return variable->name.starts_with(kKeyLabel);
}

Comprehension NormalForms::without_known_keys(Comprehension loop) {
  const size_t variables = loop.variables.size();
  while (const auto known = known_key(logic, loop)) {
    std::erase(loop.variables, known->first);
    loop = substitute(loop, {*known});
  }
  if (loop.variables.size() == variables) return loop;
  // That some record has the key goes without saying, now that it is the key of a record.
  loop.conditions = logic.conjuncts(holds(loop));
  for (const Formula condition : Formulas(loop.conditions)) {
    Formulas others = loop.conditions;
    std::erase(others, condition);
    if (is_witnessed(logic, condition, others, loop.variables)) loop.conditions = others;
  }
  return loop;
}

}  // namespace xqopt::proof
