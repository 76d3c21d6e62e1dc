#include "rules/engine/proving/normal_form.h"

#include <fmt/format.h>

#include <algorithm>

#include "algebra/term/printer.h"
#include "rules/engine/proving/obstacle.h"
#include "runtime/base/stack.h"

namespace xqopt::proof {
namespace {

std::vector<std::string> texts_of(const Formulas& formulas) {
  std::vector<std::string> texts;
  for (const Formula formula : formulas) texts.push_back(to_text(formula));
  return texts;
}

std::string member_text(const Member& member, const std::string& indent) {
  if (const Formula* item = std::get_if<Formula>(&member)) return " " + to_text(*item) + "\n";
  if (const auto* operand = std::get_if<SymbolicOperand>(&member)) {
    return " " + to_line(operand->term) + "\n";
  }
  std::string text;
  if (const auto* tuple = std::get_if<NestedTuple>(&member)) {
    for (const NormalForm& field : tuple->fields) {
      text += indent + "field:\n" + to_text(field, indent + "  ");
    }
    return " a nested tuple\n" + text;
  }
  for (const auto& [name, value] : std::get<Cells>(member)) {
    text += indent + to_line(name) + ":\n" + to_text(value, indent + "  ");
  }
  return " a row\n" + text;
}

}  // namespace

Surroundings Surroundings::within(const Comprehension& loop) const {
  Surroundings inner = *this;
  std::ranges::copy(loop.variables, std::back_inserter(inner.variables));
  std::ranges::copy(loop.conditions, std::back_inserter(inner.conditions));
  return inner;
}

Surroundings Surroundings::given(Formula condition) const {
  Surroundings inner = *this;
  inner.conditions.push_back(condition);
  return inner;
}

const NormalForm* find_cell(const Cells& cells, const Term& name) {
  const auto found = std::ranges::find(cells, name, &Cells::value_type::first);
  return found == cells.end() ? nullptr : &found->second;
}

void set_cell(Cells& cells, const Term& name, NormalForm value) {
  std::erase_if(cells, [&](const auto& cell) { return cell.first == name; });
  cells.emplace_back(name, std::move(value));
}

NormalForm NormalForms::items_of(Formula sequence, const std::string& label) {
  if (sequence->is("stamp")) {
    NormalForm items = items_of(sequence->arguments[0], label);
    for (Comprehension& loop : items) {
      loop.member = logic.symbol("copy", Domain::Item,
                                 {std::get<Formula>(loop.member), sequence->arguments[1]});
    }
    return items;
  }
  const Formula i = logic.fresh(label, Domain::Int);
  return {{{i}, {logic.has(sequence, i)}, {i}, logic.at(sequence, i)}};
}

NormalForm NormalForms::concatenation(const std::vector<NormalForm>& parts) {
  constexpr size_t kMostComprehensions = 200;
  const bool needs_numbers = std::ranges::count_if(parts, [](auto& p) { return !p.empty(); }) > 1;
  NormalForm all;
  for (const NormalForm& part : parts) {
    const Formula number = logic.number(std::ssize(all));
    for (const Comprehension& loop : part) {
      Formulas& place = all.emplace_back(loop).place;
      if (needs_numbers) place.insert(place.begin(), number);
    }
  }
  if (all.size() > kMostComprehensions) throw Obstacle{"its normal form grows too large"};
  return all;
}

NormalForm NormalForms::choice(Formula condition, NormalForm then, NormalForm otherwise) {
  if (condition == logic.yes) return then;
  if (condition == logic.no) return otherwise;
  const auto only_item = [](const NormalForm& branch) -> const Formula* {
    return is_one_plain(branch) ? std::get_if<Formula>(&branch[0].member) : nullptr;
  };
  if (only_item(then) != nullptr && only_item(otherwise) != nullptr) {
    return one(logic.choice(condition, *only_item(then), *only_item(otherwise)));
  }
  for (Comprehension& loop : then) loop.conditions.insert(loop.conditions.begin(), condition);
  for (Comprehension& loop : otherwise) {
    loop.conditions.insert(loop.conditions.begin(), logic.negation(condition));
  }
  return concatenation({std::move(then), std::move(otherwise)});
}

Comprehension NormalForms::apart(const Comprehension& loop) {
  if (loop.variables.empty()) return loop;
  Renaming renaming;
  Formulas variables;
  for (const Formula old : loop.variables) {
    renaming[old] = variables.emplace_back(logic.fresh(old->name, old->domain));
  }
  Comprehension renamed = substitute(loop, renaming);
  renamed.variables = std::move(variables);
  return renamed;
}

Comprehension NormalForms::substitute(const Comprehension& loop, const Renaming& renaming) {
  check_stack();
  Comprehension changed{loop.variables, {}, {}, substitute(loop.member, renaming)};
  for (const Formula part : loop.conditions) {
    changed.conditions.push_back(logic.substitute(part, renaming));
  }
  for (const Formula part : loop.place) changed.place.push_back(logic.substitute(part, renaming));
  return changed;
}

NormalForm NormalForms::substitute(const NormalForm& sequence, const Renaming& renaming) {
  NormalForm changed;
  for (const Comprehension& loop : sequence) {
    Renaming outer = renaming;
    for (const Formula own : loop.variables) outer.erase(own);
    changed.push_back(substitute(loop, outer));
  }
  return changed;
}

Member NormalForms::substitute(const Member& member, const Renaming& renaming) {
  if (const Formula* item = std::get_if<Formula>(&member)) return logic.substitute(*item, renaming);
  Member changed = member;
  if (auto* tuple = std::get_if<NestedTuple>(&changed)) {
    for (NormalForm& field : tuple->fields) field = substitute(field, renaming);
    return changed;
  }
  auto* operand = std::get_if<SymbolicOperand>(&changed);
  for (auto& cell : operand != nullptr ? operand->scope : std::get<Cells>(changed)) {
    cell.second = substitute(cell.second, renaming);
  }
  return changed;
}

Formula NormalForms::has_member(const NormalForm& sequence) {
  Formulas cases;
  for (const Comprehension& loop : sequence) {
    cases.push_back(logic.exists(loop.variables, holds(loop)));
  }
  return logic.any(cases);
}

Formula NormalForms::is_before(const Comprehension& a, const Comprehension& b) {
  Formulas cases;
  Formulas equal_so_far;
  for (size_t i = 0; i < std::min(a.place.size(), b.place.size()); ++i) {
    // Places of two shapes differ in the number of a part before their shapes do.
    if (a.place[i]->domain != b.place[i]->domain || logic.all(equal_so_far) == logic.no) break;
    cases.push_back(logic.all({logic.all(equal_so_far), logic.less(a.place[i], b.place[i])}));
    equal_so_far.push_back(logic.equal(a.place[i], b.place[i]));
  }
  return logic.any(cases);
}

std::string to_text(const NormalForm& sequence, const std::string& indent) {
  if (sequence.empty()) return indent + "nothing\n";
  std::string text;
  for (const Comprehension& loop : sequence) {
    const Formula* item = std::get_if<Formula>(&loop.member);
    if (item != nullptr && (*item)->is("at") && loop.variables.size() == 1 &&
        loop.conditions.size() == 1 && loop.conditions[0]->is("has") &&
        loop.conditions[0]->arguments == (*item)->arguments) {
      text += indent + to_text((*item)->arguments[0]) + "\n";
      continue;
    }
    if (!loop.variables.empty()) {
      text += fmt::format("{}for {}\n", indent, fmt::join(texts_of(loop.variables), ", "));
    }
    for (const std::string& condition : texts_of(loop.conditions)) {
      text += indent + "  if " + condition + "\n";
    }
    if (!loop.place.empty()) {
      text += fmt::format("{}  at ({})\n", indent, fmt::join(texts_of(loop.place), ", "));
    }
    const std::string inner =
        loop.variables.empty() && loop.conditions.empty() && loop.place.empty() ? indent
                                                                                : indent + "  ";
    text += inner + "yield" + member_text(loop.member, inner + "  ");
  }
  return text;
}

}  // namespace xqopt::proof
