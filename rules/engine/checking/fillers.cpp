#include "rules/engine/checking/fillers.h"

#include <algorithm>

#include "rules/engine/checking/rule_variants.h"

namespace xqopt::check {
namespace {

template <class Table, class Key>
const typename Table::mapped_type::value_type* pick_from(const Table& table, const Key& key,
                                                         Random& random) {
  const auto found = table.find(key);
  return found == table.end() ? nullptr : &random.pick(found->second);
}

/// Conditions, nodes, atomic values or a mixture. An operand of another of these than its operator
/// usually has, such as a number under a path step, would mostly just raise an error.
int family_of(Kinds kinds) {
  if (kinds == kinds::kBoolean) return 0;
  if ((kinds & ~kinds::kNode) == 0) return 1;
  return (kinds & kinds::kNode) == 0 ? 2 : 3;
}

bool can_stand_for(const ItemFacts& given, const ItemFacts& wanted) {
  const Kinds kinds = wanted.kinds == kinds::kAttribute ? kinds::kAny : wanted.kinds;
  return (given.kinds & kinds) != 0 &&
         (given.count.at_most_one() || !wanted.count.at_most_one() || given.kinds == kinds::kAny);
}

Fillers::Counts counts_of(const Term& term) {
  return {term.statics().size(), term.dependents().size(), term.inputs().size()};
}

}  // namespace

Fillers::Fillers(const Corpus& corpus, const Signature& signature, Analysis& analysis, Theme theme,
                 ValueTerms* values)
    : corpus_(corpus), signature_(signature), analysis_(analysis), theme_(theme), values_(values) {
  if (!corpus.loop) return;
  loop_body_ = {corpus.loop, corpus.loop.statics().size()};
  loop_input_ = {corpus.loop, loop_body_.child + 1};
}

Term Fillers::fresh_variable() {
  constexpr std::string_view kLetters = "xyzuwpq";
  const size_t round = variables_ / kLetters.size();
  return Term::variable(kLetters[variables_++ % kLetters.size()] +
                        (round == 0 ? "" : std::to_string(round)));
}

void Fillers::add_columns(const Term& operand, const Parameter& parameter, Scope& scope) {
  if (names_variables(parameter)) return scope.push_back({operand});
  if (operand.columns().empty()) return;
  const Occurrence occurrence(analysis_, operand);
  for (const Term& name : operand.columns().by_name()) {
    scope.push_back({name, occurrence.facts().columns.find(name).value});
  }
  if (values_ == nullptr) return;
  // What the operand has just bound comes last, and so is read most.
  std::stable_partition(
      scope.end() - std::ssize(operand.columns()), scope.end(), [&](const ScopeVariable& column) {
        return std::ranges::count(
                   operand.statics().first(std::min<size_t>(1, operand.statics().size())),
                   column.name) == 0;
      });
}

Term Fillers::assemble(const Operator& op, const Counts& counts, const Scope& scope,
                       const std::function<Term(const Vacancy&)>& make) {
  std::vector<const Parameter*> parameters;
  for (size_t group = 0; group < counts.size(); ++group) {
    op.check_count(static_cast<Group>(group), counts[group]);
    for (size_t i = 0; i < counts[group]; ++i) {
      parameters.push_back(&op.parameter_at(static_cast<Group>(group), i, counts[group]));
    }
  }
  const auto rank = [&](size_t child) {
    const Parameter& parameter = *parameters[child];
    // A word, such as the name of a function, says which values the other operands should be.
    if (parameter.sort->is_binder() || (values_ != nullptr && parameter.sort->is_word)) return 0;
    return parameter.group == Group::Input ? 1 : parameter.group == Group::Dependent ? 2 : 3;
  };
  std::vector<size_t> order;
  while (order.size() < parameters.size()) order.push_back(order.size());
  std::ranges::stable_sort(order, {}, rank);
  std::vector<Term> children(parameters.size());
  for (const size_t child : order) {
    const Parameter& parameter = *parameters[child];
    Scope inner = scope;
    for (const int seen : parameter.sees) {
      for (size_t other = 0; other < children.size(); ++other) {
        if (children[other] && parameters[other] == &op.parameters[seen]) {
          add_columns(children[other], *parameters[other], inner);
        }
      }
    }
    if (signature_.is_dag() && parameter.sort->is_variable()) {
      // A join's key must be a column of each of its inputs.
      for (size_t other = 0; other < children.size(); ++other) {
        if (!children[other] ||
            std::ranges::count(parameter.sees, parameters[other] - op.parameters.data()) == 0) {
          continue;
        }
        std::erase_if(inner, [&](const ScopeVariable& column) {
          return !children[other].columns().contains(column.name);
        });
      }
    }
    if (parameter.group == Group::Dependent && !op.implicit_binder.empty()) {
      inner.push_back({Term::variable(op.implicit_binder)});
    }
    children[child] =
        make({parameter, child, inner, inner.size() - std::min(scope.size(), inner.size()), &op,
              children, counts[2]});
    if (!children[child]) return {};
  }
  const auto dependents = children.begin() + static_cast<long>(counts[0]);
  const auto inputs = dependents + static_cast<long>(counts[1]);
  Term term = Term::apply(op, {children.begin(), dependents}, {dependents, inputs},
                          {inputs, children.end()});
  // A projection on an outer variable would bind its name a second time.
  const bool rebinds = std::ranges::any_of(
      scope, [&](const ScopeVariable& outer) { return term.columns().contains(outer.name); });
  return rebinds && !signature_.is_dag() ? Term() : term;
}

Term Fillers::renamed(const Term& term, std::unordered_map<Term, Term> names) {
  // The tables of a DAG have to share names, or they could not be joined.
  return signature_.is_dag() && names.empty() ? term : with_new_names(term, std::move(names));
}

Term Fillers::with_new_names(const Term& term, std::unordered_map<Term, Term> names) {
  return transform(term, [&](const Term& part) {
    if (!part.is_variable()) return part;
    Term& name = names[part];
    if (!name) name = fresh_variable();
    return name;
  });
}

Term Fillers::copy(const Term& term, const Scope& scope) {
  std::unordered_map<Term, Term> names;
  for (const Term& name : term.free_variables()) {
    if (std::ranges::count(scope, name, &ScopeVariable::name) == 0) return {};
    names[name] = name;
  }
  return renamed(term, std::move(names));
}

Term Fillers::adapt(const Fragment& fragment, std::span<const ScopeVariable> scope,
                    Random& random) {
  std::unordered_map<Term, Term> names;
  std::vector<Term> taken;
  for (const auto& [name, wanted] : fragment.free) {
    const bool is_careless = random.percent(8);
    std::vector<Term> fitting;
    for (const ScopeVariable& variable : scope) {
      // A variable in capitals, such as RSF's IN, is not named where it is read, so it cannot be
      // renamed.
      const bool is_implicit =
          std::isupper(variable.name.text()[0]) != 0 || std::isupper(name.text()[0]) != 0;
      if (is_implicit ? variable.name == name
                      : is_careless || can_stand_for(variable.facts, wanted)) {
        fitting.insert(fitting.end(),
                       std::ranges::count(taken, variable.name) > 0 ? 1
                       : &variable == &scope.back()                 ? 10
                                                                    : 5,
                       variable.name);
      }
    }
    if (fitting.empty()) return {};
    taken.push_back(names[name] = random.pick(fitting));
  }
  if (signature_.is_dag() && names.empty() && random.percent(40)) {
    // Tables from two queries mostly clash in some name. This one keeps only what may be a key.
    for (const Term& column : fragment.term.columns().by_name()) {
      if (random.percent(corpus_.keys.contains(column) ? 70 : 15)) names[column] = column;
    }
    return with_new_names(fragment.term, std::move(names));
  }
  return renamed(fragment.term, std::move(names));
}

const Fragment* Fillers::choose_fragment(const Parameter& parameter, Random& random) const {
  const std::string& sort = parameter.sort->name;
  const Fragment* model = pick_from(corpus_.operands, &parameter, random);
  if (model != nullptr && random.percent(parameter.sort->is_word ? 80 : 22)) return model;
  const std::pair plain(Theme::Plain, sort);
  if (!corpus_.sharp_fragments.contains(plain) || random.percent(6)) {
    return pick_from(corpus_.fragments, sort, random);
  }
  const bool is_like_model = model != nullptr && sort == sorts::kItems && random.percent(60);
  const Fragment* sharp = nullptr;
  for (int tries = 0; tries < 12; ++tries) {
    sharp = pick_from(corpus_.sharp_fragments, plain, random);
    if (!is_like_model || family_of(sharp->kinds) == family_of(model->kinds)) break;
  }
  return sharp;
}

Theme Fillers::choose_theme(const Parameter& parameter, Random& random) const {
  const bool is_argument = parameter.group == Group::Input && parameter.sort->is_items();
  if (theme_ == Theme::Plain && is_argument && random.percent(45)) return Theme::Values;
  if (theme_ != Theme::Plain && random.percent(in_focus ? 85 : 4)) return theme_;
  if (theme_ != Theme::Plain && random.percent(theme_ == Theme::Errors ? 35 : 55)) {
    return theme_ == Theme::Errors ? Theme::Idle : Theme::Repeats;
  }
  return random.percent(7) ? random.pick(kThemes) : Theme::Plain;
}

Term Fillers::named_variable(const Vacancy& vacancy, Random& random) {
  const size_t choices = vacancy.own > 0 && random.percent(92) ? vacancy.own : vacancy.scope.size();
  if (choices == 0) return {};
  const bool is_latest = is_lean() && vacancy.child == 0 && random.percent(50);
  const Term& name =
      vacancy.scope[vacancy.scope.size() - 1 - (is_latest ? 0 : random.below(choices))].name;
  return std::isupper(name.text()[0]) != 0 ? Term() : name;
}

Term Fillers::synthesize(const Vacancy& vacancy, Random& random, int depth) {
  std::vector<const Operator*> fitting;
  std::ranges::copy_if(
      signature_.operators(), std::back_inserter(fitting),
      [&](const Operator* op) { return op->sort->name == vacancy.parameter.sort->name; });
  if (fitting.empty()) return {};
  const auto needs_own_sort = [](const Operator* one) {
    return std::ranges::any_of(one->parameters, [&](const Parameter& part) {
      return part.sort == one->sort && !part.variadic;
    });
  };
  const Operator* chosen = random.pick(fitting);
  if (is_lean() && needs_own_sort(chosen)) chosen = random.pick(fitting);
  const Operator& op = *chosen;
  // With a pool, a pattern should stay small enough to have matches.
  const size_t repeats = values_ == nullptr ? random.between(1, 2)
                                            : random.below(depth == 0 && !is_lean() ? 6 : 4) / 3;
  Counts counts{};
  for (const Parameter& parameter : op.parameters) {
    counts[static_cast<size_t>(parameter.group)] += parameter.variadic ? repeats : 1;
  }
  return assemble(op, counts, vacancy.scope,
                  [&](const Vacancy& operand) { return fill(operand, random, depth + 1); });
}

Term Fillers::fill_from_pool(const Vacancy& vacancy, Random& random, int depth) {
  const Sort& sort = *vacancy.parameter.sort;
  const size_t pooled_percent = is_lean() || values_->pool().has_ensemble() ? 90 : 60;
  if (sort.name == corpus_.tuple_sort) {
    const Term tuples = random.percent(pooled_percent) ? values_->tuples(random) : Term();
    if (!tuples) return {};
    return random.percent(75) ? with_new_names(tuples, {}) : renamed(tuples, {});
  }
  // Only fragments read an implicit variable.
  const bool is_implicit =
      vacancy.own > 0 && std::isupper(vacancy.scope.back().name.text()[0]) != 0;
  if (random.percent(is_implicit ? 60 : 8)) return {};
  if (const Term made = values_->fill(vacancy, random)) return made;
  // A sort key or a pattern gets its values from its own operands.
  return !sort.is_word && depth < 3 && random.percent(pooled_percent)
             ? synthesize(vacancy, random, depth)
             : Term();
}

Term Fillers::fill(const Vacancy& vacancy, Random& random, int depth) {
  constexpr int kDeepest = 4;
  const Sort& sort = *vacancy.parameter.sort;
  if (sort.is_binder()) return fresh_variable();
  if (sort.is_variable()) return named_variable(vacancy, random);
  if (const Term made = values_ == nullptr ? Term() : fill_from_pool(vacancy, random, depth)) {
    return made;
  }
  if (!sort.choices.empty() &&
      (values_ != nullptr || random.percent(60) || !corpus_.fragments.contains(sort.name))) {
    return Term::word(random.pick(sort.choices));
  }
  const bool is_items = sort.is_items();
  if (const Theme theme = choose_theme(vacancy.parameter, random);
      theme != Theme::Plain && !sort.is_word) {
    const Fragment* themed =
        pick_from(corpus_.sharp_fragments, std::pair(theme, sort.name), random);
    if (const Term made = themed == nullptr ? Term() : adapt(*themed, vacancy.scope, random)) {
      return made;
    }
  }
  if (is_items && random.percent(12)) {
    if (const Term name = named_variable(vacancy, random)) return corpus_.read(name);
  }
  if (!made_.empty() && random.percent(6)) {
    const Term earlier = random.pick(made_);
    if (const Term twin = has_sort(earlier, sort) ? copy(earlier, vacancy.scope) : Term()) {
      return twin;
    }
  }
  const bool is_known = corpus_.fragments.contains(sort.name) ||
                        corpus_.sharp_fragments.contains({Theme::Plain, sort.name});
  if (!is_items && depth < kDeepest && (!is_known || (depth < 2 && random.percent(16)))) {
    if (const Term made = synthesize(vacancy, random, depth)) return made;
  }
  // Guards ask whether an operand reads certain variables, so some operands get only the outer part
  // of the scope, and some only the inner part.
  std::span<const ScopeVariable> scope = vacancy.scope;
  if (random.percent(25)) {
    scope = scope.first(random.below(scope.size() + 1));
  } else if (random.percent(25)) {
    scope = scope.subspan(random.below(scope.size() + 1));
  }
  for (int tries = 0; tries < 30 && is_known; ++tries) {
    const Fragment* fragment = choose_fragment(vacancy.parameter, random);
    if (fragment == nullptr) continue;
    if (const Term made = adapt(*fragment, scope, random)) {
      return made.is_apply() ? made_.emplace_back(made) : made;
    }
  }
  if (sort.name == sorts::kString) return Term::string("x");
  if (sort.name == sorts::kNumber || sort.name == sorts::kLiteral) {
    return Term::integer(static_cast<int64_t>(random.below(3)));
  }
  if (sort.name == "type") return Term::word("xs:integer?");
  return sort.is_word || sort.name == sorts::kWord ? Term::word("a") : Term();
}

Term Fillers::fill_holes(std::span<const Hole* const> way, const Scope& scope, Random& random,
                         const Maker& inner) {
  if (way.empty()) return inner(scope);
  const Hole& hole = *way.back();
  return assemble(hole.parent.op(), counts_of(hole.parent), scope, [&](const Vacancy& vacancy) {
    if (vacancy.child == hole.child) {
      return fill_holes(way.first(way.size() - 1), vacancy.scope, random, inner);
    }
    const Term& model = hole.parent[vacancy.child];
    if (model.is_word() || model.is_literal()) return model;
    const bool sees_hole = std::ranges::any_of(vacancy.parameter.sees, [&](int seen) {
      return &hole.parent.op().parameters[seen] == &parameter_of(hole.parent, hole.child);
    });
    if (sees_hole && vacancy.parameter.sort->is_items() && corpus_.loop &&
        &hole.parent.op() == &corpus_.loop.op() && random.percent(70)) {
      return shown(vacancy, random);
    }
    return fill(vacancy, random);
  });
}

const Hole* Fillers::choose_hole(const std::string& sort, Random& random) const {
  if (corpus_.loop && sort == sort_name(corpus_.loop.inputs()[0]) && random.percent(60)) {
    return &loop_input_;
  }
  if (corpus_.loop && sort == sorts::kItems &&
      random.percent(theme_ == Theme::NewNodes ? 65 : 20)) {
    return &loop_body_;
  }
  const bool wants_branch =
      theme_ == Theme::Errors && corpus_.branches.contains(sort) && random.percent(55);
  return pick_from(wants_branch ? corpus_.branches : corpus_.holes, sort, random);
}

Term Fillers::surround(const std::string& held, const std::string& outer, size_t stop_percent,
                       const Scope& scope, Random& random, const Maker& inner) {
  const size_t longest_way = is_lean() && random.percent(85) ? 1 : 4;
  for (int tries = 0; tries < 20; ++tries) {
    std::vector<const Hole*> way;
    for (std::string sort = held; way.size() <= (tries < 15 ? longest_way : 4);
         sort = sort_name(way.back()->parent)) {
      const size_t chance = way.empty()                        ? stop_percent
                            : way.size() == 1 && held != outer ? 35 + stop_percent / 2
                                                               : 80;
      if (sort == outer && random.percent(chance)) return fill_holes(way, scope, random, inner);
      way.push_back(choose_hole(sort, random));
      if (way.back() == nullptr) return sort == outer ? inner(scope) : Term();
    }
  }
  return {};
}

Term Fillers::shown(const Vacancy& body, Random& random) const {
  const size_t kept_percent = random.percent(values_ == nullptr ? 55
                                             : is_lean()        ? 92
                                                                : 70)
                                  ? 100
                                  : 50;
  std::vector<Term> parts;
  for (const ScopeVariable& column : std::span(body.scope).last(body.own)) {
    if (random.percent(kept_percent)) {
      parts.insert(parts.end(), {corpus_.read(column.name), Term::string("|")});
    }
  }
  return parts.empty() ? Term::string("|") : signature_.make("Sequence", {}, {}, std::move(parts));
}

Term Fillers::in_loop(const Scope& scope, const Maker& tuples,
                      const std::function<Term(const Vacancy&)>& body) {
  return assemble(corpus_.loop.op(), counts_of(corpus_.loop), scope, [&](const Vacancy& vacancy) {
    if (vacancy.parameter.group == Group::Static) return corpus_.loop[vacancy.child];
    return vacancy.parameter.group == Group::Input ? tuples(vacancy.scope) : body(vacancy);
  });
}

Term Fillers::observe(const std::string& sort, Random& random, const Maker& inner) {
  const std::string items(sorts::kItems);
  if (!corpus_.loop) return surround(sort, items, 70, {}, random, inner);
  const Parameter& input = corpus_.loop.op().parameters.back();
  const Maker shows = [&](const Scope& scope) {
    if (sort == items) return surround(sort, items, 85, scope, random, inner);
    const Maker tuples = [&](const Scope& same) {
      return surround(sort, input.sort->name, 90, same, random, inner);
    };
    const Term whole =
        in_loop(scope, tuples, [&](const Vacancy& body) { return shown(body, random); });
    return whole ? whole : surround(sort, items, 70, scope, random, inner);
  };
  if (random.percent(is_lean() ? 88 : 55)) return shows({});
  // An outer loop gives the term variables to read, and evaluates it several times.
  return in_loop(
      {}, [&](const Scope& scope) { return fill({input, 0, scope, 0}, random); },
      [&](const Vacancy& body) { return shows(body.scope); });
}

}  // namespace xqopt::check
