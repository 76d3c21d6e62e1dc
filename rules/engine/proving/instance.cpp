// The left side of an instance.

#include <fmt/format.h>

#include <algorithm>

#include "algebra/term/printer.h"
#include "rules/engine/proving/instantiation.h"
#include "rules/engine/proving/obstacle.h"
#include "rules/engine/rewriting/vocabulary.h"

namespace xqopt::proof {
namespace {

using Kind = SketchNode::Kind;

constexpr size_t kMostInstances = 3000;
constexpr size_t kMostColumns = 200;

bool is_constant(const Sort& sort) {
  return sort.is_word || (!sort.is_items() && (sort.has_numbers || sort.has_strings));
}

void for_each_call(const Pattern& pattern, const std::function<void(const Pattern&)>& visit) {
  if (pattern.kind == Pattern::Kind::Call) visit(pattern);
  for (const Pattern& part : pattern.parts) for_each_call(part, visit);
  for (const auto& group : pattern.operands) {
    for (const Pattern& operand : group) for_each_call(operand, visit);
  }
}

std::vector<const Operator*> operators_of(const Sort& sort, const Signature& signature) {
  std::vector<const Operator*> found;
  std::ranges::copy_if(signature.operators(), std::back_inserter(found),
                       [&](const Operator* op) { return op->sort.get() == &sort; });
  return found;
}

}  // namespace

size_t Choices::choose(size_t among) {
  if (next_ == made_.size()) made_.emplace_back(0, among);
  return made_[next_++].first;
}

bool Choices::advance() {
  made_.resize(next_);
  while (!made_.empty() && ++made_.back().first == made_.back().second) made_.pop_back();
  return !made_.empty();
}

bool has_columns(const Sort& sort, const Signature& signature) {
  return std::ranges::any_of(operators_of(sort, signature),
                             [](const Operator* op) { return !op->columns.empty(); });
}

const Hole* Instance::hole_of(const Term& term) const {
  const auto found = term.is_apply() ? holes.find(&term.op()) : holes.end();
  return found == holes.end() ? nullptr : &found->second;
}

std::string Instance::describe(const Term& term) const {
  return to_text(term, [&](const Term& part) -> std::string {
    const Hole* hole = hole_of(part);
    if (hole == nullptr) return "";
    if (hole->kind == Hole::Kind::Context) {
      return fmt::format("{} holding {}", hole->name, describe(part.dependents()[0]));
    }
    return hole->kind == Hole::Kind::Segment ? hole->name + "..." : hole->name;
  });
}

Instantiation::Instantiation(const Rule& rule, const Case& shape, const kernel::Meanings& meanings)
    : rule_(rule),
      case_(shape),
      meanings_(meanings),
      signature_(std::make_shared<Signature>(meanings.signature())) {
  origins_.push_back({0, "outer"});
  survey(shape.left);
  std::ranges::stable_partition(named_, [](const Sketch& v) { return v->sort->is_binder(); });
  const auto note_call = [&](const Pattern& call, const Bindings& bindings) {
    lists_needed_ |= call.primitive->name() == "needed-columns";
    if (call.primitive->name() != "plus") return;
    for (const Pattern& summand : call.parts) {
      summands_.insert(summand.range.text());
      const auto bound = bindings.find(summand.slot);
      if (summand.kind == Pattern::Kind::Slot && bound != bindings.end() &&
          bound->second.items.size() == 1) {
        integers_.insert(shape.resolved(bound->second.items[0])->id);
      }
    }
  };
  for_each_call(rule.right, [&](const Pattern& call) { note_call(call, shape.bindings); });
  for (const auto& [slot, binding] : shape.bindings) {
    if (binding.recipe == nullptr) continue;
    for_each_call(*binding.recipe, [&](const Pattern& call) { note_call(call, {}); });
  }
  if (lists_needed_) lists_.push_back(kNeeded);
}

std::string Instantiation::name_of(int unknown) const {
  const auto name = case_.names.find(unknown);
  if (name == case_.names.end()) return fmt::format("?_{}", unknown);
  const bool is_shared = std::ranges::any_of(case_.names, [&](const auto& other) {
    return other.first < unknown && other.second == name->second &&
           !case_.solved.contains(other.first);
  });
  return is_shared ? fmt::format("{}_{}", name->second, unknown) : name->second;
}

void Instantiation::survey(const Sketch& given) {
  const Sketch sketch = case_.resolved(given);
  for (const Sketches& group : sketch->operands) {
    for (const Sketch& operand : case_.spliced(group)) survey(operand);
  }
  if (sketch->kind == Kind::Atom || sketch->kind == Kind::Apply) return;
  const Sort& sort = *sketch->sort;
  const auto add_origin = [&](int id, const std::string& suffix) {
    if (std::ranges::count(origins_, id, &Origin::id) == 0) {
      origins_.push_back({id, name_of(sketch->id).substr(1) + suffix});
    }
  };
  const bool is_variable =
      sort.is_binder() || sort.is_variable() || case_.variables.contains(sketch->id);
  if (is_variable && sketch->kind == Kind::Unknown) {
    if (std::ranges::count(named_, sketch) == 0) named_.push_back(sketch);
  } else if (sort.is_variable()) {
    if (std::ranges::count(lists_, sketch->id) == 0) lists_.push_back(sketch->id);
  } else if (sort.is_binder() || has_columns(sort, meanings_.signature())) {
    add_origin(sketch->id, "");
  }
  if (sketch->kind == Kind::Context) add_origin(-sketch->id, "-bound");
  if (!yields_records(sort, meanings_)) return;
  if (sketch->kind == Kind::Context) {
    throw Obstacle{fmt::format("{} is a context of sort {}", name_of(sketch->id), sort.name)};
  }
  const std::vector<const Operator*> operators = operators_of(sort, meanings_.signature());
  if (std::ranges::any_of(operators, [&](const Operator* op) {
        return std::ranges::count(op->parameters, sketch->sort, &Parameter::sort) > 0;
      })) {
    throw Obstacle{fmt::format("{} may be a {} of any depth, which needs induction",
                               name_of(sketch->id), sort.name)};
  }
  // A list of terms that all have one operator, such as sort keys, can stay a list of any length.
  const bool is_uniform = operators.size() == 1 &&
                          std::ranges::all_of(operators[0]->parameters, [](const Parameter& p) {
                            return !p.variadic && (p.sort->is_items() || is_constant(*p.sort));
                          });
  if (sketch->kind == Kind::Unknown || !is_uniform) throw NeedsCases{sketch->id};
}

/// In a tree, a column comes from one place. In a DAG, tables that share a subplan share columns.
std::vector<std::set<int>> Instantiation::origin_choices() const {
  std::vector<std::set<int>> all;
  for (const Origin& origin : origins_) {
    const size_t earlier = all.size();
    all.push_back({origin.id});
    for (size_t i = 0; i < earlier && origin.id > 0 && signature_->is_dag(); ++i) {
      if (*all[i].begin() <= 0) continue;
      all.push_back(all[i]);
      all.back().insert(origin.id);
    }
    if (all.size() > kMostColumns) throw Obstacle{"it has too many kinds of column"};
  }
  return all;
}

void Instantiation::choose_named_variables() {
  const std::vector<std::set<int>> origins = origin_choices();
  for (const Sketch& variable : named_) {
    // No two binders that meet have one name, but in a DAG one binder may be met twice.
    const bool may_be_other = !variable->sort->is_binder() || signature_->is_dag();
    const size_t twin = may_be_other ? choices.choose(columns_.size() + 1) : 0;
    if (twin > 0) {
      variable_of_[variable->id] = columns_[twin - 1].name;
      continue;
    }
    Column column{Term::variable(name_of(variable->id).substr(1))};
    if (may_be_other) {
      const size_t choice = choices.choose(origins.size());
      // For a binder, the first choice is that it is new, and not that it stands outside.
      if (choice > 0 || !variable->sort->is_binder()) column.origins = origins[choice];
    }
    for (const int list : lists_) {
      if (choices.choose(2) == 1) column.lists.insert(list);
    }
    variable_of_[variable->id] = columns_.emplace_back(std::move(column)).name;
  }
}

void Instantiation::add_representatives() {
  for (const std::set<int>& origins : origin_choices()) {
    for (size_t members = 0; members < size_t{1} << lists_.size(); ++members) {
      // An outer variable that no list has is the same in every evaluation. A DAG's lists have
      // none.
      if (origins.contains(0) && (members == 0 || signature_->is_dag())) continue;
      Column column{{}, origins};
      std::vector<std::string> words;
      for (const Origin& origin : origins_) {
        if (origins.contains(origin.id)) words.push_back(origin.name);
      }
      for (size_t i = 0; i < lists_.size(); ++i) {
        if ((members >> i & 1) == 0) continue;
        column.lists.insert(lists_[i]);
        words.push_back("in-" + (lists_[i] == kNeeded ? "needed" : name_of(lists_[i]).substr(1)));
      }
      column.name = Term::variable(fmt::format("{}*", fmt::join(words, ".")));
      if (ruled_out_.contains(column.name)) continue;
      instance_.representatives = instance_.representatives | VariableSet::of(column.name);
      columns_.push_back(std::move(column));
      if (columns_.size() > kMostColumns) throw Obstacle{"it has too many kinds of column"};
    }
  }
}

std::vector<Term> Instantiation::columns_from(int origin) const {
  std::vector<Term> names;
  for (const Column& column : columns_) {
    if (column.origins.contains(origin)) names.push_back(column.name);
  }
  return names;
}

const Operator& Instantiation::hole_operator(const std::string& key, Hole hole,
                                             const std::shared_ptr<const Sort>& sort,
                                             const std::shared_ptr<const Sort>& held) {
  const Operator*& made = operators_[key];
  if (made == nullptr) {
    Operator op{fmt::format("{}#{}", hole.name, operators_.size()), "", rule_.range, sort};
    const auto add = [&](const char* name, std::string_view of, Group group) {
      op.parameters.push_back({name, signature_->find_sort(of), group, true});
    };
    if (hole.kind == Hole::Kind::Segment) {
      op.parameters.push_back({"member", sort, Group::Input});
    } else {
      add("columns", sorts::kBinder, Group::Static);
      // The variables that a context binds are no columns of its own, so they are those of an
      // operand.
      if (held) op.parameters.push_back({"bound", sort, Group::Dependent});
      if (held) {
        op.parameters.push_back({"held", held, Group::Dependent, false, Frequency::Any, {1}});
      }
      add("operands", sorts::kItems, Group::Input);
    }
    op.columns = {0};
    made = &signature_->add(std::move(op));
  }
  instance_.holes.emplace(made, std::move(hole));
  return *made;
}

Term Instantiation::term_for_unknown(const Sketch& unknown, const Operator* segment) {
  if (const auto variable = variable_of_.find(unknown->id); variable != variable_of_.end()) {
    return variable->second;
  }
  Hole hole{Hole::Kind::Term, name_of(unknown->id), unknown, segment};
  hole.is_integer = integers_.contains(unknown->id);
  if (is_constant(*unknown->sort) || case_.literals.contains(unknown->id) || hole.is_integer) {
    hole.kind = unknown->kind == Kind::Segment && segment == nullptr ? Hole::Kind::Constants
                                                                     : Hole::Kind::Constant;
  }
  const Operator& op = hole_operator(std::to_string(unknown->id), std::move(hole), unknown->sort);
  return Term::apply(op, columns_from(unknown->id), {}, operands_of_[&op]);
}

Term Instantiation::term_for_segment(const Sketch& unknown) {
  const std::string name = name_of(unknown->id);
  const std::string key = fmt::format("{}...", unknown->id);
  const Operator& segment = hole_operator(key, {Hole::Kind::Segment, name, unknown}, unknown->sort);
  if (!yields_records(*unknown->sort, meanings_)) {
    return Term::apply(segment, {}, {}, {term_for_unknown(unknown, &segment)});
  }
  const Operator& op = *operators_of(*unknown->sort, meanings_.signature())[0];
  std::array<std::vector<Term>, 3> operands;
  for (const Parameter& parameter : op.parameters) {
    const auto kind = is_constant(*parameter.sort) ? Hole::Kind::Constant : Hole::Kind::Term;
    const Operator& part =
        hole_operator(key + parameter.name, {kind, name + "." + parameter.name, unknown, &segment},
                      parameter.sort);
    operands[static_cast<size_t>(parameter.group)].push_back(
        Term::apply(part, {}, {}, operands_of_[&part]));
  }
  return Term::apply(segment, {}, {}, {Term::apply(op, operands[0], operands[1], operands[2])});
}

/// With a `path`, notes where each unknown stands.
std::vector<Term> Instantiation::terms_for(const Sketch& given, const std::optional<Path>& path) {
  if (path && given->id > 0) {
    const auto [entry, is_new] = path_of_.try_emplace(given->id, path);
    if (!is_new && entry->second != path) entry->second.reset();
  }
  const auto below = [&](size_t child) {
    std::optional<Path> longer = path;
    if (longer) longer->push_back(child);
    return longer;
  };
  const Sketch sketch = case_.resolved(given);
  switch (sketch->kind) {
    case Kind::Atom: return {sketch->atom};
    case Kind::Unknown: return {term_for_unknown(sketch, nullptr)};
    case Kind::Segment: {
      if (sketch->sort->is_binder()) return columns_from(sketch->id);
      if (is_constant(*sketch->sort)) return {term_for_unknown(sketch, nullptr)};
      if (!sketch->sort->is_variable()) return {term_for_segment(sketch)};
      std::vector<Term> listed;
      for (const Column& column : columns_) {
        if (column.lists.contains(sketch->id)) listed.push_back(column.name);
      }
      return listed;
    }
    case Kind::Context: return {term_for_context(sketch, below)};
    case Kind::Apply: break;
  }
  std::vector<Term> children;
  std::vector<std::pair<Sketch, size_t>> firsts;  // Each operand with its first child.
  std::array<size_t, 3> ends{};
  for (size_t group = 0; group < ends.size(); ++group) {
    for (const Sketch& operand : case_.spliced(sketch->operands[group])) {
      if (operand->kind == Kind::Segment && sketch->op->attributes.contains("paired")) {
        throw NeedsCases{operand->id};
      }
      const size_t first = children.size();
      std::ranges::move(terms_for(operand, below(first)), std::back_inserter(children));
      if (children.size() > first) firsts.emplace_back(operand, first);
    }
    ends[group] = children.size();
  }
  const Term term = Term::assemble(*sketch->op, children, ends[0], ends[1] - ends[0]);
  for (const auto& [operand, child] : firsts) note_if_covered(operand, parameter_of(term, child));
  return {term};
}

void Instantiation::note_if_covered(const Sketch& list, const Parameter& parameter) {
  if (list->kind != Kind::Segment || !list->sort->is_variable()) return;
  const bool has_own_column = std::ranges::any_of(columns_, [&](const Column& column) {
    return instance_.representatives.contains(column.name) && column.lists.contains(list->id) &&
           column.lists.size() - column.lists.count(kNeeded) == 1;
  });
  if (!has_own_column) instance_.covered_lists.emplace_back(&parameter, name_of(list->id) + "...");
}

Term Instantiation::term_for_context(const Sketch& context,
                                     const std::function<std::optional<Path>(size_t)>& below) {
  const Sketch& held = context->operands[0][0];
  std::vector<Term> columns = columns_from(context->id);
  if (has_columns(*context->sort, meanings_.signature())) {
    // The held term's columns may come through, so the rest of the rule has to reckon with them.
    for (const Term& name : terms_for(held, std::nullopt)[0].columns().by_name()) {
      columns.push_back(name);
    }
  }
  const Term inner = terms_for(held, below(columns.size() + 1))[0];
  const std::string key = std::to_string(context->id);
  const Operator& binder =
      hole_operator(key + " binds", {Hole::Kind::Constant, "bound"}, context->sort);
  const Operator& op = hole_operator(key, {Hole::Kind::Context, name_of(context->id), context},
                                     context->sort, held->sort);
  return Term::apply(op, columns, {Term::apply(binder, columns_from(-context->id), {}, {}), inner},
                     operands_of_[&op]);
}

/// A hole that stands in two places can read only what is in scope in both.
void Instantiation::find_scopes(const Term& term, const VariableSet& scope,
                                std::map<const Operator*, VariableSet>& scopes) const {
  if (!term.is_apply()) return;
  const Hole* hole = instance_.hole_of(term);
  if (hole != nullptr && (hole->kind == Hole::Kind::Term || hole->kind == Hole::Kind::Context)) {
    const auto [entry, is_new] = scopes.try_emplace(&term.op(), scope);
    entry->second = entry->second & scope;
  }
  for (size_t i = 0; i < term.children().size(); ++i) {
    VariableSet bound = bound_in(term, i);
    // Operands that see each other, as those of a product may, see only the earlier ones.
    for (size_t later = i;
         later < term.children().size() && &parameter_of(term, later) == &parameter_of(term, i);
         ++later) {
      VariableSet own = term[later].columns();
      for (size_t earlier = 0; earlier < i; ++earlier) own = own - term[earlier].columns();
      bound = bound - own;
    }
    find_scopes(term[i], scope | bound, scopes);
  }
}

void Instantiation::give_operands() {
  operands_of_.clear();
  std::map<const Operator*, VariableSet> scopes;
  find_scopes(terms_for(case_.left, std::nullopt)[0], instance_.outer, scopes);
  for (const auto& [op, scope] : scopes) {
    operands_of_[op] = scope.by_name();
    for (const Term& part : exposed_[op]) {
      if (scope.includes(part.free_variables())) operands_of_[op].push_back(part);
    }
  }
}

void Instantiation::rule_out(const VariableSet& variables) {
  if (!instance_.representatives.includes(variables)) throw Impossible();
  ruled_out_ = ruled_out_ | variables;
  throw MakeAgain();
}

void Instantiation::check_scoping() {
  const VariableSet loose = instance_.left.free_variables() - instance_.outer;
  if (!loose.empty()) rule_out(loose);
  for_each_subterm(instance_.left, [&](const Term& term) {
    if (!term.is_apply() || instance_.hole_of(term) != nullptr) return;
    for (size_t i = 0; i < term.statics().size(); ++i) {
      if (!parameter_of(term, i).sort->is_binder()) continue;
      // A binder meets the columns of its own inputs.
      for (const Term& input : term.inputs()) {
        if (input.columns().contains(term[i])) rule_out(term[i]);
      }
    }
  });
}

Term Instantiation::pruned(const Term& root) const {
  return transform(root, [&](Term term) {
    const Hole* hole = instance_.hole_of(term);
    if (hole == nullptr) return term;
    const size_t first = term.children().size() - term.inputs().size();
    for (const size_t operand : hole->unread) {
      term = term.with_child(first + operand, Term::integer(0));
    }
    return term;
  });
}

void Instantiation::make_once() {
  instance_ = {signature_};
  instance_.ignored = case_.ignored;
  columns_.clear();
  variable_of_.clear();
  path_of_.clear();
  recipes_.clear();
  fresh_of_.clear();
  type_words_.clear();
  choices.rewind();
  choose_named_variables();
  add_representatives();
  std::vector<Term> outer = columns_from(0);
  for (const Operator* op : meanings_.signature().operators()) {
    // Such a variable has one name wherever it is bound, so a rule can capture it.
    if (!op->implicit_binder.empty()) outer.push_back(Term::variable(op->implicit_binder));
  }
  instance_.outer = VariableSet(outer);
  give_operands();
  instance_.left = terms_for(case_.left, Path())[0];
  check_scoping();
  names_ = {};
  std::vector<Term> all_names;
  for (const Column& column : columns_) {
    all_names.push_back(column.name);
    if (lists_needed_ && !column.lists.contains(kNeeded)) {
      instance_.unneeded = instance_.unneeded | VariableSet::of(column.name);
    }
  }
  names_.reserve(Term::list(all_names));
  for (const Premise& premise : case_.premises) weigh(premise);
  try {
    instance_.right = build(rule_.right, case_.bindings).term;
  } catch (const Unbuilt& failure) {
    throw Obstacle{"the prover cannot build " + failure.what};
  }
  if (instance_.right.is_list()) throw Obstacle{"its right side is a list"};
  instance_.fresh = instance_.right.columns() - VariableSet(all_names);
  instance_.left = pruned(instance_.left);
  instance_.right = pruned(instance_.right);
  for (auto& [op, hole] : instance_.holes) {
    if (hole.value) hole.value = pruned(hole.value);
  }
  for (Fact& fact : instance_.facts) {
    fact.subject = pruned(fact.subject);
    for (Term& argument : fact.arguments) argument = pruned(argument);
  }
}

void Instantiation::visit_next(const std::function<void(const Instance&)>& visit) {
  ruled_out_ = {};
  while (true) {
    try {
      make_once();
      try {
        return visit(instance_);
      } catch (const IllFormed& fault) {
        rule_out(fault.variable);
      }
    } catch (const Impossible&) {
      return;
    } catch (const MakeAgain&) {
      continue;
    }
  }
}

void for_each_instance(const Rule& rule, const Case& shape, const kernel::Meanings& meanings,
                       const std::function<void(const Instance&)>& visit) {
  Instantiation instantiation(rule, shape, meanings);
  size_t tries = 0;
  do {
    if (++tries > kMostInstances) throw Obstacle{"its variables can relate in too many ways"};
    instantiation.visit_next(visit);
  } while (instantiation.choices.advance());
}

}  // namespace xqopt::proof
