// The terms that a rule's guards and right side build, on an instance.

#include <fmt/format.h>

#include <algorithm>

#include "algebra/facts/type_name.h"
#include "algebra/registry.h"
#include "algebra/term/printer.h"
#include "rules/engine/proving/instantiation.h"
#include "rules/engine/proving/obstacle.h"
#include "rules/engine/rewriting/vocabulary.h"
#include "runtime/base/error.h"

namespace xqopt::proof {
namespace {

bool is_any_of(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::ranges::count(names, name) > 0;
}

bool lists_variables(const Built& list) {
  return std::ranges::all_of(list.items(), &Term::is_variable);
}

}  // namespace

Built Instantiation::build(const Binding& binding) {
  if (binding.recipe != nullptr) {
    const std::pair key(binding.recipe, binding.recipe_bindings.get());
    if (!recipes_.contains(key)) {
      recipes_.emplace(key, build(*binding.recipe, *binding.recipe_bindings));
    }
    return recipes_.at(key);
  }
  Built built;
  std::vector<Term> terms;
  for (const Sketch& item : case_.spliced(binding.items)) {
    const auto known = path_of_.find(item->id);
    std::optional<Path> path = known != path_of_.end() ? known->second : std::nullopt;
    for (const Term& term : terms_for(item, std::nullopt)) {
      terms.push_back(term);
      // A term of the left side whose place is not known gets a path that leads nowhere.
      built.paths.push_back(path ? path : Path{SIZE_MAX});
      if (path && !path->empty()) ++path->back();
    }
  }
  built.term = binding.is_list ? Term::list(terms) : terms[0];
  return built;
}

Built Instantiation::build(const Pattern& pattern, const Bindings& bindings) {
  const auto bound = [&]() -> const Binding& {
    const auto found = bindings.find(pattern.slot);
    if (found == bindings.end()) throw Unbuilt{std::string(pattern.range.text())};
    return found->second;
  };
  try {
    switch (pattern.kind) {
      case Pattern::Kind::Slot: return build(bound());
      case Pattern::Kind::Apply: return build_application(pattern, bindings);
      case Pattern::Kind::Call: return build_call(pattern, bindings);
      case Pattern::Kind::Fresh:
        if (!fresh_of_.contains(pattern.slot)) {
          fresh_of_[pattern.slot] = names_.fresh(pattern.atom.text());
        }
        return {fresh_of_.at(pattern.slot)};
      case Pattern::Kind::Holding: {
        const Term context = build(bound()).term;
        const Term held = build(pattern.parts[0], bindings).term;
        const VariableSet& columns = context.dependents()[1].columns();
        if (!held.columns().includes(columns)) throw Unbuilt{"a held term with other columns"};
        return {context.with_child(context.statics().size() + 1, held)};
      }
      default: return {pattern.atom};
    }
  } catch (const LimitError&) {
    throw;
  } catch (const Error& error) {
    throw Unbuilt{fmt::format("{}: {}", pattern.range.text(), error.message())};
  }
}

Built Instantiation::build_application(const Pattern& pattern, const Bindings& bindings) {
  const Operator* op = pattern.operators.empty() ? nullptr : pattern.operators[0];
  if (pattern.slot != Pattern::kNoSlot) {
    if (!bindings.contains(pattern.slot)) throw Unbuilt{std::string(pattern.range.text())};
    op = &build(bindings.at(pattern.slot)).term.op();
  }
  std::vector<Term> children;
  std::vector<std::pair<size_t, std::string>> lists;
  std::vector<std::pair<Sketch, size_t>> segments;
  std::array<size_t, 3> ends{};
  for (size_t group = 0; group < ends.size(); ++group) {
    for (const Pattern& operand : pattern.operands[group]) {
      // A figure of a guide is a hole, which needs the sort of the place that it is put in.
      const GroupShape& shape = op->groups[group];
      Pattern sorted = operand;
      if (!sorted.sort && shape.count == 1) sorted.sort = op->parameters[shape.first].sort;
      const Built built = build(operand.kind == Pattern::Kind::Call ? sorted : operand, bindings);
      if (!built.recipe.empty() && !built.items().empty()) {
        lists.emplace_back(children.size(), built.recipe);
      }
      if (operand.kind == Pattern::Kind::Slot && !built.items().empty()) {
        for (const Sketch& item : case_.spliced(bindings.at(operand.slot).items)) {
          if (item->kind == SketchNode::Kind::Segment) segments.emplace_back(item, children.size());
        }
      }
      std::ranges::copy(built.items(), std::back_inserter(children));
    }
    ends[group] = children.size();
  }
  const Term term = Term::assemble(*op, children, ends[0], ends[1] - ends[0]);
  for (size_t i = 0; i < children.size(); ++i) {
    const Hole* hole = instance_.hole_of(children[i]);
    const bool is_many = instance_.representatives.contains(children[i]) ||
                         (hole != nullptr && (hole->kind == Hole::Kind::Segment ||
                                              hole->kind == Hole::Kind::Constants));
    if (!is_many || (parameter_of(term, i).variadic && !op->attributes.contains("paired"))) {
      continue;
    }
    if (hole != nullptr && hole->unknown) throw NeedsCases{hole->unknown->id};
    throw Unbuilt{"a term with a list in the place of one operand"};
  }
  for (const auto& [child, recipe] : lists) {
    instance_.built_lists.emplace_back(&parameter_of(term, child), recipe);
  }
  for (const auto& [list, child] : segments) note_if_covered(list, parameter_of(term, child));
  return {term};
}

void Instantiation::expose(const Term& term, const Term& part) {
  if (part.is_variable()) return;
  bool has_holes = false;
  for_each_subterm(part,
                   [&](const Term& inner) { has_holes |= instance_.hole_of(inner) != nullptr; });
  if (has_holes) {
    // A word that is still unknown may become known, as `?f` in `Call[?f](?x)`.
    for_each_subterm(part, [&](const Term& inner) {
      const Hole* hole = instance_.hole_of(inner);
      if (hole != nullptr && hole->unknown && !inner.op().sort->choices.empty()) {
        throw NeedsCases{hole->unknown->id};
      }
    });
  }
  if (has_holes || sort_name(part) != sorts::kItems) {
    throw Unbuilt{"the occurrences of " + instance_.describe(part)};
  }
  bool is_new = false;
  for_each_subterm(term, [&](const Term& inner) {
    if (instance_.hole_of(inner) == nullptr ||
        std::ranges::count(exposed_[&inner.op()], part) > 0) {
      return;
    }
    exposed_[&inner.op()].push_back(part);
    is_new = true;
  });
  if (is_new) throw MakeAgain();
}

Term Instantiation::renamed(Term term, const Built& from, const Built& to) {
  if (!lists_variables(from) || !lists_variables(to)) {
    for (const Built* list : {&from, &to}) {
      for (const Term& item : list->items()) {
        const Hole* hole = instance_.hole_of(item);
        if (hole != nullptr && hole->kind == Hole::Kind::Segment) {
          throw NeedsCases{hole->unknown->id};
        }
      }
    }
    throw Unbuilt{"a renaming of what may be no variable"};
  }
  const bool are_alike =
      from.items().size() == to.items().size() && from.recipe == to.recipe &&
      (!from.recipe.empty() || std::ranges::none_of(from.items(), [&](const Term& name) {
        return instance_.representatives.contains(name);
      }));
  if (!are_alike) throw Unbuilt{"a renaming by lists that may not correspond"};
  for (size_t i = 0; i < from.items().size(); ++i) {
    const Term& old = from.items()[i];
    const Term& name = to.items()[i];
    for_each_subterm(term, [&](const Term& part) {
      // Inside a hole, the new name could capture, or make two columns one.
      if (instance_.hole_of(part) != nullptr && old != name && part.columns().contains(old) &&
          (part.columns() | part.free_variables()).contains(name)) {
        throw Unbuilt{"a renaming that may capture " + to_line(name)};
      }
    });
    term = rename(term, old, name);
  }
  return term;
}

Term Instantiation::constant(const std::string& key, Hole hole,
                             const std::shared_ptr<const Sort>& sort) {
  // One figure may stand where a literal is wanted, and where items are.
  return Term::apply(hole_operator(key + sort->name, std::move(hole), sort), {}, {}, {});
}

/// Each word that `type-of` may give is a case of its own.
Term Instantiation::any_type_word(const Term& subject) {
  std::set<std::string_view> words{short_type_name(0)};
  for (Kinds some = 1; some <= kinds::kAny; ++some) words.insert(short_type_name(some));
  Term& word = type_words_[subject];
  if (!word) {
    word =
        Term::word(*std::next(words.begin(), static_cast<ptrdiff_t>(choices.choose(words.size()))));
  }
  return word;
}

/// What a data guide says of a term is a constant of which only that is known.
Built Instantiation::build_guide_figure(const Pattern& call, const std::vector<Built>& arguments) {
  const std::string name(call.primitive->name());
  const Built& subject = arguments[0];
  if (subject.term.is_list() || subject.paths.empty()) {
    throw Unbuilt{std::string(call.range.text())};
  }
  Hole hole{name == "classes" ? Hole::Kind::Constants : Hole::Kind::Constant};
  hole.name = fmt::format("{}({} at {}{})", name, instance_.describe(subject.term),
                          fmt::join(*subject.paths[0], "."),
                          arguments.size() > 1 ? ", " + to_line(arguments[1].term) : "");
  hole.is_integer = true;
  const auto sort = call.sort
                        ? call.sort
                        : signature_->find_sort(name == "classes" ? sorts::kNumber : sorts::kItems);
  const Term figure = constant(hole.name, hole, sort);
  Fact fact{
      arguments.size() > 1 ? "column-" + name : name, subject.term, subject.paths[0], {figure}};
  if (arguments.size() > 1) fact.arguments.push_back(arguments[1].term);
  instance_.facts.push_back(std::move(fact));
  return {figure};
}

/// A literal of which it is known that `reader` gives it in each row of the table.
Built Instantiation::build_value_in(const Pattern& call, const Built& table, const Term& reader) {
  const Hole* given = instance_.hole_of(reader);
  if (reader.is_literal() || (given != nullptr && given->kind == Hole::Kind::Constant)) {
    return {reader};
  }
  if (table.term.is_list() || table.paths.empty()) throw Unbuilt{std::string(call.range.text())};
  Hole hole{Hole::Kind::Constant,
            fmt::format("value-in({} at {}, {})", instance_.describe(table.term),
                        fmt::join(*table.paths[0], "."), instance_.describe(reader))};
  hole.is_integer = summands_.contains(call.range.text());
  const Term value = constant(hole.name + (hole.is_integer ? "+" : ""), hole,
                              call.sort ? call.sort : signature_->find_sort(sorts::kItems));
  forbid_constructing(reader);
  instance_.facts.push_back({"value-in", table.term, table.paths[0], {value, reader}});
  return {value};
}

/// There is such a term only if the subject reads nothing, constructs nothing and raises no error.
/// It is a hole of its own, since a guard may ask whether it differs from the subject.
Built Instantiation::build_value_of(const Pattern& call, const Built& subject) {
  if (subject.term.is_list()) throw Unbuilt{std::string(call.range.text())};
  forbid_reading(subject.term, subject.term.free_variables());
  forbid_constructing(subject.term);
  instance_.facts.push_back({"may-fail", subject.term});
  Hole hole{Hole::Kind::Term, fmt::format("evaluate({})", instance_.describe(subject.term))};
  hole.value = subject.term;
  return {constant(fmt::format("evaluate {}", subject.term.id()), hole,
                   call.sort ? call.sort : signature_->find_sort(sorts::kItems))};
}

Built Instantiation::build_call(const Pattern& call, const Bindings& bindings) {
  const std::string_view name = call.primitive->name();
  const std::string text(call.range.text());
  std::vector<Built> arguments;
  for (const Pattern& argument : call.parts) arguments.push_back(build(argument, bindings));
  if (is_any_of(name, {"fewest", "most", "classes"})) return build_guide_figure(call, arguments);
  if (name == "value-in") return build_value_in(call, arguments[0], arguments[1].term);
  if (name == "evaluate") return build_value_of(call, arguments[0]);
  if (name == "list") {
    std::vector<Term> items;
    for (const Built& part : arguments) std::ranges::copy(part.items(), std::back_inserter(items));
    return {Term::list(std::move(items)), {}, text};
  }
  if (name == "rename") return {renamed(arguments[0].term, arguments[1], arguments[2])};
  if (name == "type-of") return {any_type_word(arguments[0].term)};
  if (name == "plus") {
    Hole sum{Hole::Kind::Constant, text};
    for (const Built& argument : arguments) {
      const Hole* hole = instance_.hole_of(argument.term);
      if (hole == nullptr || !hole->is_integer) throw Unbuilt{text};
      sum.summands.push_back(argument.term);
    }
    return {constant(text, sum, call.sort ? call.sort : signature_->find_sort(sorts::kItems))};
  }
  if (name == "needed-columns") {
    if (!lists_needed_) throw Unbuilt{text};
    return {Term::list((instance_.left.columns() - instance_.unneeded).by_name()), {}, text};
  }
  if (name == "bound") {
    const Hole* hole = instance_.hole_of(arguments[0].term);
    if (hole == nullptr || hole->kind != Hole::Kind::Context) throw Unbuilt{text};
    return {Term::list(arguments[0].term.dependents()[0].columns().by_name()), {}, text};
  }
  if (const Hole* word = name == "mirrored" ? instance_.hole_of(arguments[0].term) : nullptr) {
    if (!word->unknown) throw Unbuilt{text};
    throw NeedsCases{word->unknown->id};
  }
  const bool makes_set = is_any_of(name, {"union", "intersect", "minus"});
  // On terms with holes, only the engine would know which of them are equal.
  if (makes_set && !std::ranges::all_of(arguments, lists_variables)) throw Unbuilt{text};
  if (!makes_set && !is_any_of(name, {"columns", "fresh", "substitute", "refresh", "mirrored"})) {
    throw Unbuilt{text};
  }
  if (name == "substitute") expose(arguments[0].term, arguments[1].term);
  if (name == "fresh" && arguments[0].term.is_list() && !lists_variables(arguments[0])) {
    throw Unbuilt{text};
  }

  std::vector<Value> values;
  for (const Built& argument : arguments) values.push_back({argument.term});
  Analysis unused(inference_of("core"));
  Built result{call.primitive->build({values, Occurrence(unused, instance_.left), names_})};
  if (!result.term) throw Unbuilt{text};
  if (name == "fresh" && result.term.is_list()) {
    for (size_t i = 0; i < result.items().size(); ++i) {
      if (!instance_.representatives.contains(arguments[0].items()[i])) continue;
      instance_.representatives = instance_.representatives | VariableSet::of(result.items()[i]);
    }
    result.recipe = arguments[0].recipe;
  } else if (makes_set || name == "columns") {
    result.recipe = text;
  }
  return result;
}

}  // namespace xqopt::proof
