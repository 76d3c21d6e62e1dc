// A whole sequence, its length and the positions of its members, as first-order terms.
//
// A comprehension is no first-order term, so it gets a function symbol, which takes all that the
// comprehension reads from outside. Comprehensions of one shape share the symbol, and the solver
// then knows them equal where their arguments are. Axioms tie the symbol to the comprehension.

#include <fmt/format.h>

#include <algorithm>

#include "algebra/term/printer.h"
#include "rules/engine/proving/normal_form.h"
#include "rules/engine/proving/obstacle.h"
#include "rules/engine/proving/window.h"

namespace xqopt::proof {

namespace {

/// Whether a part of a comprehension reads neither its `own` variables nor a quantified one.
bool is_from_outside(Formula part, const Renaming& own) {
  return std::ranges::none_of(part->free,
                              [&](Formula v) { return own.contains(v) || v->is_quantified(); });
}

/// The indexes of a loop that takes a stretch of one sequence, in order, and tests nothing else.
std::optional<Window> stretch_of(Logic& logic, const Comprehension& loop) {
  Formulas place = loop.place;
  std::erase_if(place, [&](Formula part) { return !part->mentions(loop.variables); });
  const Formulas conjuncts = logic.conjuncts(logic.all(loop.conditions));
  if (loop.variables.size() != 1 || place != loop.variables ||
      !std::ranges::all_of(conjuncts, [&](Formula part) { return part->mentions(place); })) {
    return std::nullopt;
  }
  return window_of(logic, place[0], conjuncts);
}

/// The condition `i ∈ S`, if the sequence is one loop over some of the indexes of `S`.
Formula range_of(const NormalForm& sequence) {
  const Comprehension& loop = sequence.front();
  const auto range = std::ranges::find_if(loop.conditions, [&](Formula test) {
    return test->is("has") && loop.variables == Formulas{test->arguments[1]} &&
           !test->arguments[0]->mentions(loop.variables);
  });
  return sequence.size() == 1 && range != loop.conditions.end() ? *range : nullptr;
}

/// The conjuncts of a comprehension's conditions, in an order that depends only on their shapes.
Formulas in_canonical_order(Logic& logic, const Comprehension& loop, const Renaming& own) {
  Formulas conjuncts = logic.conjuncts(logic.all(loop.conditions));
  std::map<Formula, size_t> shape_of;
  for (const Formula conjunct : conjuncts) {
    // Each part from outside gets a blank of its own, or two of them would be taken for equal.
    int64_t blanks = 0;
    shape_of[conjunct] = logic
                             .rewrite(conjunct,
                                      [&](Formula part) -> Formula {
                                        if (own.contains(part)) return own.at(part);
                                        if (!is_from_outside(part, own)) return nullptr;
                                        return logic.numbered("#", blanks++, part->domain);
                                      })
                             ->id;
  }
  std::ranges::stable_sort(conjuncts, {}, [&](Formula conjunct) { return shape_of.at(conjunct); });
  return conjuncts;
}

}  // namespace

/// `if condition then ... else ...`, found again in a normal form.
struct NormalForms::Split {
  Formula condition;
  NormalForm branches[2];
  std::vector<size_t> branch_of;  ///< For each comprehension.
};

std::optional<NormalForms::Split> NormalForms::split(const NormalForm& sequence) {
  for (const Formula condition : sequence.front().conditions) {
    Split found{condition};
    for (Comprehension loop : sequence) {
      if (condition->mentions(loop.variables)) break;
      const bool is_then = std::erase(loop.conditions, condition) > 0;
      if (!is_then && std::erase(loop.conditions, logic.negation(condition)) == 0) break;
      found.branch_of.push_back(is_then ? 0 : 1);
      found.branches[is_then ? 0 : 1].push_back(std::move(loop));
    }
    if (found.branch_of.size() == sequence.size()) return found;
  }
  return std::nullopt;
}

/// `S`, if the sequence has one member for each item of `S`, in that order.
Formula NormalForms::generator_of(const NormalForm& sequence) {
  const Comprehension& loop = sequence.front();
  if (sequence.size() > 1 || loop.variables.size() != 1 || loop.conditions.size() != 1) {
    return nullptr;
  }
  const Formula test = loop.conditions[0];
  Formulas place = loop.place;
  std::erase_if(place, [&](Formula part) { return !part->mentions(loop.variables); });
  const bool is_all = test->is("has") && test->arguments[1] == loop.variables[0] &&
                      !test->arguments[0]->mentions(loop.variables) && place == loop.variables;
  return is_all ? test->arguments[0] : nullptr;
}

NormalForms::Abstraction NormalForms::abstracted(const NormalForm& sequence,
                                                 const std::string& kind) {
  Abstraction made;
  std::vector<size_t> key;
  for (const Comprehension& loop : sequence) {
    Comprehension& shape = made.shape.emplace_back();
    Renaming own;
    for (const Formula variable : loop.variables) {
      // Their numbers keep these apart from the parameters.
      own[variable] = shape.variables.emplace_back(
          logic.numbered("#", 1'000'000 + std::ssize(own), variable->domain));
    }
    std::function<Formula(Formula)> generalize = [&](Formula part) -> Formula {
      if (own.contains(part)) return own.at(part);
      if (part->kind == FormulaNode::Kind::Number || part == logic.yes || part == logic.no) {
        return part;
      }
      if (!is_from_outside(part, own)) return nullptr;
      const size_t index = std::ranges::find(made.arguments, part) - made.arguments.begin();
      if (index == made.arguments.size()) {
        made.arguments.push_back(part);
        made.parameters.push_back(logic.numbered("#", static_cast<int64_t>(index), part->domain));
      }
      return made.parameters[index];
    };
    for (const Formula part : in_canonical_order(logic, loop, own)) {
      shape.conditions.push_back(logic.rewrite(part, generalize));
    }
    for (const Formula part : loop.place) {
      if (sequence.size() > 1 || part->mentions(loop.variables)) {
        shape.place.push_back(logic.rewrite(part, generalize));
      }
    }
    shape.member = logic.rewrite(std::get<Formula>(loop.member), generalize);
    for (const Formulas* list : {&shape.variables, &shape.conditions, &shape.place}) {
      for (const Formula part : *list) key.push_back(part->id);
      key.push_back(SIZE_MAX);
    }
    key.push_back(std::get<Formula>(shape.member)->id);
  }
  const auto [entry, is_new] =
      symbols_.try_emplace({kind, key}, fmt::format("{}{}", kind, symbols_.size() + 1));
  made.symbol = entry->second;
  made.is_new = is_new;
  // The axioms may abstract this shape again, so it must not keep the variables that stand for any.
  Renaming apart_from_all;
  for (Formula& parameter : made.parameters) {
    parameter = apart_from_all[parameter] = logic.fresh("parameter", parameter->domain);
  }
  for (size_t i = 0; i < sequence.size(); ++i) {
    Formulas variables;
    for (size_t v = 0; v < sequence[i].variables.size(); ++v) {
      const Formula model = sequence[i].variables[v];
      apart_from_all[made.shape[i].variables[v]] =
          variables.emplace_back(logic.fresh(model->name, model->domain));
    }
    made.shape[i] = substitute(made.shape[i], apart_from_all);
    made.shape[i].variables = std::move(variables);
  }
  return made;
}

NormalForms::Layout NormalForms::layout(const NormalForm& sequence) {
  if (sequence.empty()) return {logic.number(0), {}};
  if (const std::optional<Split> branches = split(sequence)) {
    const Layout parts[] = {layout(branches->branches[0]), layout(branches->branches[1])};
    Layout made{logic.choice(branches->condition, parts[0].size, parts[1].size), {}};
    size_t next[] = {0, 0};
    for (const size_t branch : branches->branch_of) {
      made.positions.push_back(parts[branch].positions[next[branch]++]);
    }
    return made;
  }
  if (const Formula generator = generator_of(sequence)) {
    return {logic.length(generator), sequence[0].variables};
  }
  if (const auto window = sequence.size() == 1 ? stretch_of(logic, sequence[0]) : std::nullopt) {
    return {logic.choice(logic.less(window->low, window->high),
                         logic.difference(window->high, window->low), logic.number(0)),
            {logic.difference(sequence[0].variables[0], window->low)}};
  }
  if (std::ranges::all_of(sequence,
                          [](const Comprehension& loop) { return loop.variables.empty(); })) {
    const auto one_if = [&](Formula test) {
      return logic.choice(test, logic.number(1), logic.number(0));
    };
    Layout made{logic.number(0), {}};
    for (const Comprehension& loop : sequence) {
      made.size = logic.sum({made.size, one_if(holds(loop))});
      Formulas earlier;
      for (const Comprehension& other : sequence) {
        earlier.push_back(one_if(logic.all({holds(other), is_before(other, loop)})));
      }
      made.positions.push_back(logic.sum(earlier));
    }
    return made;
  }
  NormalForm skeleton = sequence;
  for (Comprehension& loop : skeleton) loop.member = logic.number(0);
  const Abstraction shape = abstracted(skeleton, "rows");
  const auto layout_for = [&](const Formulas& arguments, const NormalForm& loops) {
    const Formula rows = logic.symbol(shape.symbol, Domain::Seq, arguments);
    Layout made{logic.length(rows), {}};
    for (const Comprehension& loop : loops) {
      Formulas operands = arguments;
      std::ranges::copy(loop.variables, std::back_inserter(operands));
      made.positions.push_back(
          logic.symbol(fmt::format("position{}-in-{}", made.positions.size(), shape.symbol),
                       Domain::Int, operands));
    }
    return made;
  };
  if (shape.is_new) define_layout(shape, layout_for(shape.parameters, shape.shape));
  return layout_for(shape.arguments, sequence);
}

/// The positions number the members from 0 in the order of their places, and leave no gap.
void NormalForms::define_layout(const Abstraction& skeleton, const Layout& made) {
  const NormalForm& loops = skeleton.shape;
  const Formula rows = made.size->arguments[0];
  const Formula index = logic.fresh("index", Domain::Int);
  unfoldings_[skeleton.symbol] = {skeleton.parameters, loops};
  Formulas sources;
  Formulas two_members;
  for (size_t a = 0; a < loops.size(); ++a) {
    const Formula position = made.positions[a];
    Formulas variables = skeleton.parameters;
    std::ranges::copy(loops[a].variables, std::back_inserter(variables));
    unfoldings_[position->name] = {variables, members_before(loops[a], loops)};
    // A position tells which member it is of. That follows from the order, but not as quickly.
    Formulas facts{logic.has(rows, position)};
    Formulas operands = skeleton.parameters;
    operands.push_back(position);
    for (const Formula variable : loops[a].variables) {
      const std::string source = fmt::format("source{}-of-{}", facts.size(), position->name);
      facts.push_back(logic.equal(logic.symbol(source, variable->domain, operands), variable));
    }
    theory.define(position->name, logic.for_all(variables, position,
                                                logic.implies(holds(loops[a]), logic.all(facts))));
    sources.push_back(logic.exists(loops[a].variables,
                                   logic.all({holds(loops[a]), logic.equal(position, index)})));
    for (size_t b = 0; b < loops.size(); ++b) {
      Comprehension other = loops[b];
      other.member = made.positions[b];
      other = apart(other);
      Formulas both = loops[a].variables;
      std::ranges::copy(other.variables, std::back_inserter(both));
      const Formula are_members = logic.all({holds(loops[a]), holds(other)});
      const Formula before = is_before(loops[a], other);
      two_members.push_back(logic.exists(both, logic.all({are_members, before})));
      const Formula other_position = std::get<Formula>(other.member);
      std::ranges::copy(skeleton.parameters, std::back_inserter(both));
      theory.define(
          position->name,
          logic.for_all(both, Formulas{position, other_position},
                        logic.implies(are_members,
                                      logic.equal(before, logic.less(position, other_position)))));
    }
  }
  theory.define(
      skeleton.symbol,
      logic.for_all(
          skeleton.parameters, rows,
          logic.all(
              {logic.equal(logic.less(logic.number(0), made.size), has_member(loops)),
               logic.equal(logic.less(logic.number(1), made.size), logic.any(two_members))})));
  if (const Formula range = range_of(loops)) {
    // A filter keeps all items just if it keeps as many as there are.
    const Formula length = logic.length(range->arguments[0]);
    const Formula keeps_all =
        logic.for_all(loops[0].variables, logic.implies(range, holds(loops[0])));
    theory.define(
        skeleton.symbol,
        logic.for_all(skeleton.parameters, rows,
                      logic.all({logic.negation(logic.less(length, made.size)),
                                 logic.equal(logic.equal(made.size, length), keeps_all)})));
  }
  Formulas variables = skeleton.parameters;
  variables.push_back(index);
  const Formula is_index = logic.has(rows, index);
  for (const Formula position : made.positions) {
    theory.define(position->name,
                  logic.for_all(variables, is_index, logic.implies(is_index, logic.any(sources))));
  }
}

NormalForm NormalForms::members_before(const Comprehension& loop, const NormalForm& sequence) {
  NormalForm earlier;
  for (Comprehension other : sequence) {
    other.member = logic.number(0);
    Comprehension& own = earlier.emplace_back(apart(other));
    own.conditions.push_back(is_before(own, loop));
  }
  return earlier;
}

Formulas NormalForms::positions(const NormalForm& sequence, const Surroundings& around) {
  Formulas all = layout(sequence).positions;
  for (size_t i = 0; i < all.size(); ++i) {
    if (all[i]->kind != FormulaNode::Kind::Symbol) continue;
    summaries.push_back(
        {all[i], members_before(sequence[i], sequence), around.within(sequence[i])});
  }
  return all;
}

/// The values of the variables that give the first member, if there is one.
Renaming NormalForms::first_assignment(const Comprehension& loop) {
  if (loop.variables.empty()) return {};
  if (generator_of({loop}) != nullptr) return {{loop.variables[0], logic.number(0)}};
  if (const auto window = stretch_of(logic, loop)) return {{loop.variables[0], window->low}};
  const Abstraction shape =
      abstracted({{loop.variables, loop.conditions, loop.place, logic.number(0)}}, "first");
  const auto assignment = [&](const Formulas& variables, const Formulas& arguments) {
    Renaming values;
    for (size_t i = 0; i < variables.size(); ++i) {
      values[variables[i]] =
          logic.symbol(fmt::format("{}.{}", shape.symbol, i), variables[i]->domain, arguments);
    }
    return values;
  };
  if (shape.is_new) {
    const Comprehension& any = shape.shape[0];
    const Renaming values = assignment(any.variables, shape.parameters);
    const Comprehension first = substitute(any, values);
    const Formula is_first = logic.for_all(
        any.variables,
        logic.implies(holds(any),
                      logic.all({holds(first), logic.negation(is_before(any, first))})));
    for (const Formula variable : any.variables) {
      const Formula value = values.at(variable);
      theory.define(value->name, logic.for_all(shape.parameters, value, is_first));
    }
  }
  return assignment(loop.variables, shape.arguments);
}

NormalForm NormalForms::first(const NormalForm& sequence) {
  if (sequence.empty()) return {};
  if (const std::optional<Split> branches = split(sequence)) {
    return choice(branches->condition, first(branches->branches[0]), first(branches->branches[1]));
  }
  NormalForm candidates;
  for (const Comprehension& loop : sequence) {
    candidates.push_back(substitute(loop, first_assignment(loop)));
  }
  std::vector<NormalForm> cases;
  for (const Comprehension& candidate : candidates) {
    Formulas conditions = candidate.conditions;
    for (const Comprehension& other : candidates) {
      conditions.push_back(logic.negation(logic.all({holds(other), is_before(other, candidate)})));
    }
    if (logic.all(conditions) == logic.no) continue;
    cases.push_back({{{}, logic.conjuncts(logic.all(conditions)), {}, candidate.member}});
  }
  return concatenation(cases);
}

Formulas NormalForms::first_place(const NormalForm& part, const NormalForm& whole) {
  if (part.size() == 1) return substitute(part[0], first_assignment(part[0])).place;
  NormalForm numbers = part;
  const Formulas positions = layout(whole).positions;
  for (size_t i = 0; i < numbers.size(); ++i) numbers[i].member = positions[i];
  Formula position = logic.number(0);
  for (const Comprehension& one : first(numbers)) {
    position = logic.choice(holds(one), std::get<Formula>(one.member), position);
  }
  return {position};
}

/// A number that no other value of the variable has.
Formula NormalForms::ordinal(Formula variable) {
  if (variable->domain == Domain::Int || variable->domain == Domain::Real) return variable;
  if (!is_key_variable(variable)) return logic.rank(variable);
  const std::string name = variable->domain == Domain::Item ? "item-number" : "items-number";
  const Formula any = logic.fresh("value", variable->domain);
  const Formula number = logic.symbol(name, Domain::Real, {any});
  theory.define(
      name, logic.for_all({any}, number,
                          logic.equal(logic.symbol("with-" + name, any->domain, {number}), any)));
  return logic.symbol(name, Domain::Real, {variable});
}

Formula NormalForms::count_of(const NormalForm& sequence) {
  Formulas counts;
  for (Comprehension loop : sequence) {
    // Any order will do for counting, so take one that is the same on both sides of a rule.
    std::ranges::stable_sort(loop.variables, {}, &FormulaNode::name);
    loop.place.clear();
    for (const Formula variable : loop.variables) loop.place.push_back(ordinal(variable));
    counts.push_back(layout({loop}).size);
  }
  return logic.sum(counts);
}

Formula NormalForms::count(const NormalForm& sequence, const Surroundings& around) {
  const Formula term = count_of(sequence);
  if (term->kind != FormulaNode::Kind::Number) summaries.push_back({term, sequence, around});
  return term;
}

Formula NormalForms::whole_of_items(const NormalForm& sequence) {
  if (sequence.empty()) return logic.nil();
  if (const std::optional<Split> branches = split(sequence)) {
    return logic.choice(branches->condition, whole_of_items(branches->branches[0]),
                        whole_of_items(branches->branches[1]));
  }
  const Comprehension& first = sequence[0];
  const Formula member = std::get<Formula>(first.member);
  if (sequence.size() == 1 && first.variables.empty()) return logic.unit(member);
  if (const Formula generator = generator_of(sequence)) {
    const Formula own_item = logic.at(generator, first.variables[0]);
    if (member == own_item) return generator;
    if (member->is("copy") && member->arguments[0] == own_item &&
        !member->arguments[1]->mentions(first.variables)) {
      return logic.symbol("stamp", Domain::Seq, {generator, member->arguments[1]});
    }
  }
  const Abstraction shape = abstracted(sequence, "sequence");
  if (shape.is_new) {
    const Formula items = logic.symbol(shape.symbol, Domain::Seq, shape.parameters);
    unfoldings_[shape.symbol] = {shape.parameters, shape.shape};
    const Layout places = layout(shape.shape);
    const Formula index = logic.fresh("index", Domain::Int);
    Formulas facts{logic.equal(logic.length(items), places.size),
                   logic.equal(places.size, count_of(shape.shape))};
    Formulas sources;
    for (size_t i = 0; i < shape.shape.size(); ++i) {
      const Comprehension& loop = shape.shape[i];
      const Formula is_there =
          logic.equal(logic.at(items, places.positions[i]), std::get<Formula>(loop.member));
      facts.push_back(logic.for_all(
          loop.variables,
          logic.implies(holds(loop),
                        logic.all({logic.has(items, places.positions[i]), is_there}))));
      sources.push_back(logic.exists(
          loop.variables,
          logic.all({holds(loop), logic.equal(places.positions[i], index), is_there})));
    }
    const Formula is_index = logic.has(items, index);
    facts.push_back(logic.for_all({index}, is_index, logic.implies(is_index, logic.any(sources))));
    theory.define_in_depth(shape.symbol, logic.for_all(shape.parameters, items, logic.all(facts)));
  }
  return logic.symbol(shape.symbol, Domain::Seq, shape.arguments);
}

Formula NormalForms::whole(const NormalForm& sequence, const Surroundings& around) {
  NormalForm items = sequence;
  for (Comprehension& loop : items) loop.member = item(loop.member, around.within(loop));
  const Formula term = whole_of_items(items);
  summaries.push_back({term, std::move(items), around});
  return term;
}

/// A nested tuple is equal to another, or alike, just if each field is.
Formula NormalForms::packed(const std::string& name, const Formulas& fields) {
  if (!theory.defines(name)) {
    Formulas sides[2];
    Formulas alike;
    Formulas inverse;
    for (size_t i = 0; i < fields.size(); ++i) {
      for (Formulas& side : sides) side.push_back(logic.fresh("field", Domain::Seq));
      alike.push_back(logic.symbol("all-alike", Domain::Bool, {sides[0][i], sides[1][i]}));
    }
    const Formula tuples[] = {logic.symbol(name, Domain::Item, sides[0]),
                              logic.symbol(name, Domain::Item, sides[1])};
    for (size_t i = 0; i < fields.size(); ++i) {
      inverse.push_back(logic.equal(
          logic.symbol(fmt::format("field{}", i), Domain::Seq, {tuples[0]}), sides[0][i]));
    }
    theory.define(name, logic.for_all(sides[0], tuples[0], logic.all(inverse)));
    std::ranges::copy(sides[1], std::back_inserter(sides[0]));
    const Formula are_alike = logic.symbol("alike", Domain::Bool, {tuples[0], tuples[1]});
    theory.define("alike",
                  logic.for_all(sides[0], are_alike, logic.equal(are_alike, logic.all(alike))));
  }
  return logic.symbol(name, Domain::Item, fields);
}

Formula NormalForms::item(const Member& member, const Surroundings& around) {
  if (const Formula* plain = std::get_if<Formula>(&member)) return *plain;
  Formulas fields;
  if (const auto* tuple = std::get_if<NestedTuple>(&member)) {
    for (const NormalForm& field : tuple->fields) fields.push_back(whole(field, around));
    return packed(fmt::format("tuple{}", fields.size()), fields);
  }
  if (!std::holds_alternative<Cells>(member)) {
    throw Obstacle{"a meaning takes an operand for a value"};
  }
  Cells cells = std::get<Cells>(member);
  std::ranges::sort(cells, {}, [](const auto& cell) { return to_line(cell.first); });
  std::vector<std::string> names;
  for (const auto& [name, value] : cells) {
    names.push_back(to_line(name));
    fields.push_back(whole(value, around));
  }
  return packed(fmt::format("row[{}]", fmt::join(names, " ")), fields);
}

}  // namespace xqopt::proof
