// What a rule's guards say of an instance. A guard that is not understood is left out, which only
// assumes less.

#include <algorithm>

#include "rules/engine/proving/instantiation.h"
#include "rules/engine/rewriting/vocabulary.h"

namespace xqopt::proof {
namespace {

bool is_call(const Pattern& pattern, std::string_view name) {
  return pattern.kind == Pattern::Kind::Call && pattern.primitive->name() == name;
}

VariableSet variables_in(const Built& list) {
  std::vector<Term> variables;
  std::ranges::copy_if(list.items(), std::back_inserter(variables), &Term::is_variable);
  return VariableSet(variables);
}

}  // namespace

/// The items of `union(a, b)` are those of `a` and of `b`, whichever of them are equal.
Built Instantiation::build_items(const Pattern& pattern, const Bindings& bindings) {
  const auto bound = bindings.find(pattern.slot);
  if (pattern.kind == Pattern::Kind::Slot && bound != bindings.end() &&
      bound->second.recipe != nullptr && is_call(*bound->second.recipe, "union")) {
    return build_items(*bound->second.recipe, *bound->second.recipe_bindings);
  }
  if (!is_call(pattern, "union")) return build(pattern, bindings);
  std::vector<Term> items;
  for (const Pattern& part : pattern.parts) {
    const Built built = build_items(part, bindings);
    std::ranges::copy(built.items(), std::back_inserter(items));
  }
  return {Term::list(std::move(items))};
}

void Instantiation::forbid_reading(const Term& term, const VariableSet& variables,
                                   const Term& except) {
  if (term == except || !term.free_variables().intersects(variables)) return;
  if (term.is_variable()) rule_out(term);
  if (term.is_apply() && !term.op().implicit_read.empty() &&
      variables.contains(Term::variable(term.op().implicit_read))) {
    throw Impossible();
  }
  const Hole* hole = instance_.hole_of(term);
  const size_t first_operand = hole != nullptr && hole->kind != Hole::Kind::Segment
                                   ? term.children().size() - term.inputs().size()
                                   : SIZE_MAX;
  for (size_t i = 0; i < term.children().size(); ++i) {
    if (term.is_apply() && parameter_of(term, i).sort->is_binder()) continue;
    const VariableSet free = term.is_apply() ? variables - bound_in(term, i) : variables;
    if (i < first_operand) {
      forbid_reading(term[i], free, except);
    } else if (term[i] != except && term[i].free_variables().intersects(free)) {
      instance_.holes.at(&term.op()).unread.insert(i - first_operand);
    }
  }
}

/// The list that `pattern` builds has none of the variables.
void Instantiation::keep_apart(const Pattern& pattern, const Bindings& bindings,
                               const VariableSet& variables) {
  const auto bound = bindings.find(pattern.slot);
  if (pattern.kind == Pattern::Kind::Slot && bound != bindings.end() &&
      bound->second.recipe != nullptr) {
    keep_apart(*bound->second.recipe, *bound->second.recipe_bindings, variables);
  } else if (is_call(pattern, "union")) {
    for (const Pattern& part : pattern.parts) keep_apart(part, bindings, variables);
  } else if (is_call(pattern, "free")) {
    forbid_reading(build(pattern.parts[0], bindings).term, variables);
  } else {
    for (const Term& common : (variables_in(build(pattern, bindings)) & variables).by_name()) {
      rule_out(common);
    }
  }
}

void Instantiation::forbid_constructing(const Term& term) {
  if (term.is_apply() && term.op().expand) return forbid_constructing(term.op().expand(term));
  if (term.is_apply() && term.op().has_trait("constructs")) throw Impossible();
  const Hole* hole = instance_.hole_of(term);
  if (hole != nullptr) instance_.holes.at(&term.op()).may_construct = false;
  // A hole need not use an operand that a substitution has given it.
  const bool skips_inputs = hole != nullptr && hole->kind != Hole::Kind::Segment;
  for (const Term& child : skips_inputs ? term.dependents() : term.children()) {
    forbid_constructing(child);
  }
}

void Instantiation::mark_unneeded(const VariableSet& variables) {
  if (lists_needed_) {
    for (const Column& column : columns_) {
      if (variables.contains(column.name) && column.lists.contains(kNeeded)) rule_out(column.name);
    }
  }
  instance_.unneeded = instance_.unneeded | variables;
}

void Instantiation::require_subset(const Built& some, const Built& all) {
  if (!std::ranges::all_of(all.items(), &Term::is_variable)) throw Unbuilt{"a list of terms"};
  for (const Term& missing : (variables_in(some) - variables_in(all)).by_name()) rule_out(missing);
}

bool Instantiation::weigh_scoping(std::string_view test, bool holds, const Premise& premise) {
  const auto argument = [&](size_t i) {
    return build_items(premise.condition->arguments[i], premise.bindings);
  };
  if (test == "reads" && !holds) {
    forbid_reading(argument(0).term, variables_in(argument(1)));
  } else if (test == "independent" && holds) {
    forbid_reading(argument(0).term, argument(1).term.columns());
  } else if (test == "needed" && !holds) {
    mark_unneeded(variables_in(argument(0)));
  } else if (test == "constructs" && !holds) {
    forbid_constructing(argument(0).term);
  } else if ((test == "always-evaluated" || test == "evaluated-at-most-once") && holds) {
    const Built context = argument(0);
    if (instance_.hole_of(context.term) == nullptr || context.paths.empty()) return false;
    Hole& hole = instance_.holes.at(&context.term.op());
    (test == "always-evaluated" ? hole.is_always_evaluated : hole.is_evaluated_at_most_once) = true;
  } else {
    return false;
  }
  return true;
}

bool Instantiation::weigh_membership(std::string_view test, bool holds, const Premise& premise) {
  const std::vector<Pattern>& arguments = premise.condition->arguments;
  const auto argument = [&](const Pattern& pattern) {
    return build_items(pattern, premise.bindings);
  };
  if (test == "member" && !holds) {
    const Built item = argument(arguments[0]);
    if (item.term.is_variable() && variables_in(argument(arguments[1])).contains(item.term)) {
      rule_out(item.term);
    }
    return item.term.is_variable();
  }
  if (!holds || (test != "member" && test != "subset")) return false;
  // Holes read all that they may, so `free` of a term gives no less than the true list.
  const bool is_free = is_call(arguments[1], "free");
  const Built all =
      is_free ? Built{Term::list(argument(arguments[1].parts[0]).term.free_variables().by_name())}
              : argument(arguments[1]);
  if (test == "subset" &&
      (is_call(arguments[0], "needed-columns") || is_call(arguments[0], "free"))) {
    require_subset({Term::list({})}, all);
    if (arguments[0].parts.empty()) {
      mark_unneeded(instance_.left.columns() - variables_in(all));
    } else {
      const Term reader = argument(arguments[0].parts[0]).term;
      forbid_reading(reader, reader.free_variables() - variables_in(all));
    }
    return true;
  }
  const Built some = argument(arguments[0]);
  if (test == "member" && some.term.is_list()) return false;
  require_subset(some, all);
  return true;
}

/// `uses(e, $x) = 1` or `uses(e, $x) = uses(e, f($x))`: if the left side itself shows that many, no
/// hole in `e` reads `$x` otherwise.
bool Instantiation::weigh_uses(const Pattern& uses, const Pattern& other,
                               const Bindings& bindings) {
  const Term whole = build(uses.parts[0], bindings).term;
  const Term variable = build(uses.parts[1], bindings).term;
  if (!variable.is_variable()) return false;
  const Term shown = transform(whole, [&](const Term& term) {
    const Hole* hole = instance_.hole_of(term);
    if (hole == nullptr || hole->kind == Hole::Kind::Segment) return term;
    return Term::apply(term.op(), {term.statics().begin(), term.statics().end()},
                       {term.dependents().begin(), term.dependents().end()}, {});
  });
  const size_t count = count_occurrences(shown, variable);
  Term part;
  if (is_call(other, "uses")) {
    part = build(other.parts[1], bindings).term;
    if (build(other.parts[0], bindings).term != whole || part == variable) return false;
    expose(whole, part);
    if (count_occurrences(part, variable) != 1) return false;
  } else if (other.kind != Pattern::Kind::Atom ||
             other.atom != Term::integer(static_cast<int64_t>(count))) {
    return false;
  }
  if (part) {
    forbid_reading(whole, VariableSet::of(variable), part);
    return true;
  }
  for_each_subterm(whole, [&](const Term& term) {
    const Hole* hole = instance_.hole_of(term);
    for (size_t i = 0;
         hole != nullptr && hole->kind != Hole::Kind::Segment && i < term.inputs().size(); ++i) {
      if (term.inputs()[i].free_variables().contains(variable)) {
        instance_.holes.at(&term.op()).unread.insert(i);
      }
    }
  });
  return whole.free_variables().contains(variable);
}

bool Instantiation::weigh_comparison(const Premise& premise) {
  const Pattern& first = premise.condition->arguments[0];
  const Pattern& second = premise.condition->arguments[1];
  std::string symbol = premise.condition->symbol;
  if (!premise.holds) {
    if (symbol != "=" && symbol != "!=") return false;  // It is false of what is no number, too.
    symbol = symbol == "=" ? "!=" : "=";
  }
  if (symbol == "=" && is_call(first, "uses")) return weigh_uses(first, second, premise.bindings);
  if (symbol == "=" && is_call(first, "length") && second.kind == Pattern::Kind::Atom &&
      second.atom == Term::integer(0)) {
    if (is_call(first.parts[0], "intersect")) {
      const Built others = build_items(first.parts[0].parts[1], premise.bindings);
      keep_apart(first.parts[0].parts[0], premise.bindings, variables_in(others));
      return true;
    }
    const Built list = build_items(first.parts[0], premise.bindings);
    for (const Term& item : list.items()) {
      if (item.is_variable()) rule_out(item);
    }
    return list.items().empty();
  }
  const Built left = build(first, premise.bindings);
  const Built right = build(second, premise.bindings);
  if (symbol == "!=") {
    if (left.term == right.term && !left.term.is_list()) throw Impossible();
    return left.term.is_variable() && right.term.is_variable();
  }
  if (symbol == "=" && left.term.is_list() && right.term.is_list()) {
    require_subset(left, right);
    require_subset(right, left);
    return true;
  }
  const auto is_whole_number = [&](const Term& term) {
    const Hole* hole = instance_.hole_of(term);
    if (hole != nullptr) return hole->kind == Hole::Kind::Constant && hole->segment == nullptr;
    return term.kind() == Term::Kind::Number && term.text().size() < 10 &&
           term.text().find_first_not_of("0123456789") == std::string::npos;
  };
  if (!is_whole_number(left.term) || !is_whole_number(right.term)) return false;
  // Guards compare literals as doubles, which is exact only if one of them is small.
  const auto is_any_literal = [&](const Term& term) {
    return term.is_apply() && !instance_.hole_of(term)->is_integer;
  };
  if (left.term.is_apply() && right.term.is_apply() &&
      (is_any_literal(left.term) || is_any_literal(right.term))) {
    return false;
  }
  if (symbol[0] != '>') instance_.inequalities.push_back({left.term, right.term, symbol == "<"});
  if (symbol[0] != '<') instance_.inequalities.push_back({right.term, left.term, symbol == ">"});
  return true;
}

bool Instantiation::weigh_property(std::string_view test, bool holds, const Premise& premise) {
  if (holds == (test == "may-fail") || premise.condition->arguments.empty()) return false;
  std::vector<Built> arguments;
  for (const Pattern& argument : premise.condition->arguments) {
    arguments.push_back(build(argument, premise.bindings));
  }
  Fact fact{std::string(test)};
  if (test == "unnested" && arguments.size() > 1) fact.guard = "column-unnested";
  if (test == "key" && meanings_.signature().attributes.count("bags") == 0) {
    fact.guard = "key-by-value";
  }
  if (test != "may-fail" && meanings_.function("guard-" + fact.guard) == nullptr) return false;
  for (const Built& argument : std::span(arguments).subspan(1)) {
    if (test != "may-fail") std::ranges::copy(argument.items(), std::back_inserter(fact.arguments));
    for (const std::optional<Path>& path : argument.paths) {
      if (test == "may-fail") fact.after.push_back(*path);
    }
  }
  if (test == "may-fail" && arguments.size() > 1 && fact.after.empty()) {
    fact.after.push_back({SIZE_MAX});
  }
  if (test == "may-fail" &&
      std::ranges::any_of(std::span(arguments).subspan(1),
                          [](const Built& b) { return b.paths.size() != b.items().size(); })) {
    return false;
  }
  for (size_t i = 0; i < arguments[0].items().size(); ++i) {
    fact.subject = arguments[0].items()[i];
    fact.path = i < arguments[0].paths.size() ? arguments[0].paths[i] : std::nullopt;
    if (test == "key") {
      // The test passes over what is no column, and a hole among the names may be one.
      const std::vector<Term> names = fact.arguments;
      if (!std::ranges::all_of(names, &Term::is_variable)) return false;
      instance_.facts.push_back(fact);
      std::erase_if(instance_.facts.back().arguments,
                    [&](const Term& name) { return !fact.subject.columns().contains(name); });
    } else {
      instance_.facts.push_back(fact);
    }
  }
  return true;
}

void Instantiation::weigh(const Premise& premise) {
  const Condition& condition = *premise.condition;
  bool is_understood = false;
  try {
    if (condition.kind == Condition::Kind::Compare) {
      is_understood = weigh_comparison(premise);
    } else if (condition.kind == Condition::Kind::Predicate) {
      const Built subject = build(condition.arguments[0], premise.bindings);
      is_understood = !subject.term.is_list() && sort_name(subject.term) == sorts::kItems;
      if (is_understood) {
        instance_.facts.push_back({.subject = subject.term,
                                   .path = subject.paths.empty() ? std::nullopt : subject.paths[0],
                                   .predicate = condition.predicate});
      }
    } else {
      const std::string_view test = condition.primitive->name();
      is_understood = weigh_scoping(test, premise.holds, premise) ||
                      weigh_membership(test, premise.holds, premise) ||
                      weigh_property(test, premise.holds, premise);
    }
  } catch (const Unbuilt&) {
    is_understood = false;
  }
  if (!is_understood) {
    instance_.ignored.insert((premise.holds ? "" : "not ") + std::string(condition.range.text()));
  }
}

}  // namespace xqopt::proof
