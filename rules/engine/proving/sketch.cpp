// Matches a rule's patterns against unknowns, in every way that they can match.

#include "rules/engine/proving/sketch.h"

#include <algorithm>

#include "rules/engine/proving/obstacle.h"
#include "rules/engine/rewriting/vocabulary.h"
#include "runtime/base/stack.h"

namespace xqopt::proof {
namespace {

using Kind = SketchNode::Kind;
using Cases = std::vector<Case>;

constexpr size_t kMostCases = 600;

/// A match whose outcomes cannot be listed. In a guard, the guard is then ignored.
struct Undecided {};

Sketch unknown(Case& in, Kind kind, std::shared_ptr<const Sort> sort) {
  return std::make_shared<const SketchNode>(SketchNode{kind, ++in.unknowns, std::move(sort)});
}

Sketch atom(const Term& term) {
  return std::make_shared<const SketchNode>(SketchNode{Kind::Atom, 0, nullptr, term});
}

/// `op` applied to unknowns.
Sketch application(Case& in, const Operator& op) {
  SketchNode node{Kind::Apply, 0, op.sort, {}, &op};
  for (const Parameter& parameter : op.parameters) {
    node.operands[static_cast<size_t>(parameter.group)].push_back(
        unknown(in, parameter.variadic ? Kind::Segment : Kind::Unknown, parameter.sort));
  }
  return std::make_shared<const SketchNode>(std::move(node));
}

void append(Cases& all, Cases more) {
  std::ranges::move(more, std::back_inserter(all));
  if (all.size() > kMostCases) throw Obstacle{"its left side and guards have too many cases"};
}

template <class Step>
Cases then_each(Cases cases, const Step& step) {
  Cases all;
  for (Case& one : cases) append(all, step(std::move(one)));
  return all;
}

bool names_variable(const Sort& sort) { return sort.is_binder() || sort.is_variable(); }

bool occurs(const Case& in, int id, const Sketch& given) {
  if (given->id == id) return true;
  const auto occurs_in = [&](const Sketches& items) {
    return std::ranges::any_of(items, [&](const Sketch& item) { return occurs(in, id, item); });
  };
  const auto solved = in.solved.find(given->id);
  return solved != in.solved.end() ? occurs_in(solved->second)
                                   : std::ranges::any_of(given->operands, occurs_in);
}

bool lists_only_variables(const Pattern& list) {
  if (list.kind != Pattern::Kind::Call) return false;
  const std::string_view name = list.primitive->name();
  if (name == "minus" || name == "intersect") return lists_only_variables(list.parts[0]);
  return name == "columns" || name == "free" || name == "bound";
}

bool may_not_be_built(const Pattern& argument) {
  constexpr std::array kTotal{"columns", "free", "bound", "needed-columns", "union", "intersect",
                              "minus",   "list", "uses",  "length",         "size"};
  return (argument.kind == Pattern::Kind::Call &&
          std::ranges::count(kTotal, argument.primitive->name()) == 0) ||
         std::ranges::any_of(argument.parts, may_not_be_built) ||
         std::ranges::any_of(argument.operands, [](const std::vector<Pattern>& group) {
           return std::ranges::any_of(group, may_not_be_built);
         });
}

bool binds(const Condition& condition) {
  return condition.kind == Condition::Kind::Matches || condition.kind == Condition::Kind::Let ||
         std::ranges::any_of(condition.parts, binds);
}

bool calls(const Condition& condition, const Predicate* target, std::set<const Predicate*>& seen) {
  if (condition.predicate != nullptr &&
      (condition.predicate == target || (seen.insert(condition.predicate).second &&
                                         calls(condition.predicate->body, target, seen)))) {
    return true;
  }
  return std::ranges::any_of(condition.parts,
                             [&](const Condition& part) { return calls(part, target, seen); });
}

class Matcher {
 public:
  Matcher(const Rule& rule, const Signature& signature) : rule_(rule), signature_(signature) {}

  Cases run() {
    Cases cases;
    try {
      cases = for_each_sort({}, [&](Case in, const Sketch& root) {
        in.left = root;
        return match(rule_.left, root, std::move(in));
      });
    } catch (const Undecided&) {
      throw Obstacle{"its left side repeats a list or a context in a way that cannot be listed"};
    }
    for (const Guard& guard : rule_.guards) {
      cases = then_each(std::move(cases),
                        [&](Case in) { return assume(guard.condition, true, std::move(in)); });
    }
    return cases;
  }

 private:
  /// `step` on an unknown of each sort that operators have.
  template <class Step>
  Cases for_each_sort(const Case& in, const Step& step) {
    Cases all;
    for (const auto& sort : signature_.all_sorts()) {
      if (std::ranges::count(signature_.operators(), sort, &Operator::sort) == 0) continue;
      Case next = in;
      const Sketch any = unknown(next, Kind::Unknown, sort);
      append(all, step(std::move(next), any));
    }
    return all;
  }

  Cases bind(int slot, Binding value, Case in) {
    if (slot == Pattern::kNoSlot) return {std::move(in)};
    if (const auto known = in.bindings.find(slot); known != in.bindings.end()) {
      if (known->second.recipe != nullptr) throw Undecided();
      const Sketches earlier = known->second.items;
      return unify(earlier, value.items, std::move(in));
    }
    for (const Sketch& item : depth_ == 0 ? in.spliced(value.items) : Sketches()) {
      in.names.emplace(in.resolved(item)->id, rule_.slot_names[slot]);
    }
    in.bindings[slot] = std::move(value);
    return {std::move(in)};
  }

  Cases solve(const Sketch& open, const Sketch& value, Case in) {
    if (occurs(in, open->id, value)) {
      if (value->kind == Kind::Context) throw Undecided();  // A context may be its held term.
      return {};
    }
    const Sort& sort = *open->sort;
    if (value->kind == Kind::Atom ? !has_sort(value->atom, sort)
                                  : value->kind != Kind::Unknown && value->sort != open->sort) {
      if (value->kind == Kind::Context) throw Undecided();
      return {};
    }
    for (std::set<int>* marked : {&in.variables, &in.literals}) {
      if (!marked->contains(open->id)) continue;
      if (value->kind == Kind::Apply) return {};
      marked->insert(value->id);
    }
    if (const auto name = in.names.find(open->id); name != in.names.end()) {
      in.names.emplace(value->id, name->second);
    }
    in.solved[open->id] = {value};
    return {std::move(in)};
  }

  Cases unify(const Sketch& first, const Sketch& second, Case in) {
    check_stack();
    Sketch a = in.resolved(first);
    Sketch b = in.resolved(second);
    if (a == b) return {std::move(in)};
    // The unknown of the wider sort gives way: `items` before a variable, and that before a binder.
    const auto width = [](const Sketch& s) {
      return s->kind != Kind::Unknown ? 0 : s->sort->is_items() ? 3 : s->sort->is_binder() ? 1 : 2;
    };
    if (width(a) > width(b)) std::swap(a, b);
    if (b->kind == Kind::Unknown) {
      const bool is_open = a->kind == Kind::Unknown && a->sort != b->sort;
      if (is_open &&
          !(names_variable(*a->sort) && (b->sort->is_items() || names_variable(*b->sort)))) {
        if (a->sort->is_word == b->sort->is_word &&
            (a->sort->is_word || a->sort->has_numbers || a->sort->has_strings)) {
          throw Undecided();
        }
        return {};
      }
      return solve(b, a, std::move(in));
    }
    if (a->kind == Kind::Context || b->kind == Kind::Context) throw Undecided();
    if (a->kind != b->kind || a->atom != b->atom || a->op != b->op) return {};
    Cases cases{std::move(in)};
    for (size_t group = 0; group < a->operands.size(); ++group) {
      cases = then_each(std::move(cases), [&](Case next) {
        return unify(a->operands[group], b->operands[group], std::move(next));
      });
    }
    return cases;
  }

  Cases unify(const Sketches& first, const Sketches& second, Case in) {
    Sketches a = in.spliced(first);
    Sketches b = in.spliced(second);
    const auto is_segment = [](const Sketch& item) { return item->kind == Kind::Segment; };
    if (a.empty() || b.empty()) return make_empty(a.empty() ? b : a, std::move(in));
    if (a[0] == b[0] || (!is_segment(a[0]) && !is_segment(b[0]))) {
      return then_each(a[0] == b[0] ? Cases{in} : unify(a[0], b[0], in), [&](Case next) {
        return unify(Sketches(a.begin() + 1, a.end()), Sketches(b.begin() + 1, b.end()),
                     std::move(next));
      });
    }
    if (b.size() != 1 || !is_segment(b[0])) std::swap(a, b);
    const bool fits =
        b.size() == 1 && is_segment(b[0]) && std::ranges::none_of(a, [&](const Sketch& item) {
          return occurs(in, b[0]->id, item) || (is_segment(item) && item->sort != b[0]->sort);
        });
    if (!fits) throw Undecided();
    in.solved[b[0]->id] = a;
    return {std::move(in)};
  }

  static Cases make_empty(const Sketches& items, Case in) {
    for (const Sketch& item : items) {
      if (item->kind != Kind::Segment) return {};
      in.solved[item->id] = {};
    }
    return {std::move(in)};
  }

  Cases match(const Pattern& pattern, const Sketch& subject, Case in) {
    check_stack();
    const auto and_bind = [&](Cases cases) {
      return then_each(std::move(cases),
                       [&](Case next) { return bind(pattern.slot, {{subject}}, std::move(next)); });
    };
    switch (pattern.kind) {
      case Pattern::Kind::Wildcard: return {std::move(in)};
      case Pattern::Kind::Atom:
        if (pattern.atom.is_variable()) throw Undecided();
        return unify(subject, atom(pattern.atom), std::move(in));
      case Pattern::Kind::Slot: return and_bind({std::move(in)});
      case Pattern::Kind::As: return and_bind(match(pattern.parts[0], subject, std::move(in)));
      case Pattern::Kind::Alternatives: {
        Cases all;
        for (const Pattern& part : pattern.parts) append(all, match(part, subject, in));
        return all;
      }
      case Pattern::Kind::Holding:
        if (in.bindings.contains(pattern.slot)) throw Undecided();
        return and_bind(match_holding(pattern, in.resolved(subject), in));
      case Pattern::Kind::Apply: return match_application(pattern, subject, std::move(in));
      default: throw Undecided();
    }
  }

  Cases match_holding(const Pattern& pattern, const Sketch& open, const Case& in) {
    if (open->kind != Kind::Unknown || in.variables.contains(open->id) ||
        in.literals.contains(open->id)) {
      throw Undecided();
    }
    return for_each_sort(in, [&](Case next, const Sketch& held) {
      SketchNode context{Kind::Context, ++next.unknowns, open->sort};
      context.operands[0] = {held};
      next.solved[open->id] = {std::make_shared<const SketchNode>(std::move(context))};
      return match(pattern.parts[0], held, std::move(next));
    });
  }

  Cases match_application(const Pattern& pattern, const Sketch& subject, Case in) {
    const Sketch known = in.resolved(subject);
    if (known->kind == Kind::Context) throw Undecided();
    // `?op` a second time asks for the same operator, with operands of its own.
    const Operator* repeated = nullptr;
    if (const auto bound = in.bindings.find(pattern.slot); bound != in.bindings.end()) {
      if (bound->second.recipe != nullptr) throw Undecided();
      repeated = in.resolved(bound->second.items[0])->op;
      if (repeated == nullptr) throw Undecided();
    }
    Cases all;
    for (const Operator* op :
         pattern.operators.empty() ? signature_.operators() : pattern.operators) {
      if (repeated != nullptr && op != repeated) continue;
      Cases cases;
      if (known->kind == Kind::Unknown && known->sort == op->sort) {
        Case next = in;
        const Sketch applied = application(next, *op);
        cases = solve(known, applied, std::move(next));
      } else if (known->op == op) {
        cases = {in};
      }
      if (repeated == nullptr) {
        cases = then_each(std::move(cases), [&](Case next) {
          return bind(pattern.slot, {{subject}}, std::move(next));
        });
      }
      for (size_t group = 0; group < pattern.operands.size(); ++group) {
        cases = then_each(std::move(cases), [&](Case next) {
          std::vector<const Pattern*> patterns;
          for (const Pattern& operand : pattern.operands[group]) patterns.push_back(&operand);
          const Sketches operands = next.resolved(known)->operands[group];
          return match_list(patterns, operands, std::move(next));
        });
      }
      append(all, std::move(cases));
    }
    return all;
  }

  Cases match_list(std::span<const Pattern* const> patterns, const Sketches& given, Case in) {
    const Sketches items = in.spliced(given);
    if (patterns.empty()) return make_empty(items, std::move(in));
    const Pattern& head = *patterns[0];
    const auto rest = [&](const Sketches& remaining) {
      return [=, this](Case next) {
        return match_list(patterns.subspan(1), remaining, std::move(next));
      };
    };
    Cases all;
    if (head.kind == Pattern::Kind::Either) {
      for (const size_t first : {0, 1}) {
        std::vector<const Pattern*> ordered{&head.parts[first], &head.parts[1 - first]};
        ordered.insert(ordered.end(), patterns.begin() + 1, patterns.end());
        append(all, match_list(ordered, items, in));
      }
      return all;
    }
    if (head.kind == Pattern::Kind::Rest) {
      if (patterns.size() == 1) return bind(head.slot, {items, true}, std::move(in));
      for (size_t cut = 0; cut <= items.size(); ++cut) {
        // A cut just after a segment is the cut within it that leaves nothing.
        const bool is_within = cut < items.size() && items[cut]->kind == Kind::Segment;
        if (!is_within && cut > 0 && items[cut - 1]->kind == Kind::Segment) continue;
        Case next = in;
        Sketches taken(items.begin(), items.begin() + static_cast<ptrdiff_t>(cut));
        Sketches remaining(items.begin() + static_cast<ptrdiff_t>(cut), items.end());
        if (is_within) {
          taken.push_back(unknown(next, Kind::Segment, items[cut]->sort));
          remaining[0] = unknown(next, Kind::Segment, items[cut]->sort);
          next.solved[items[cut]->id] = {taken.back(), remaining[0]};
        }
        append(all, then_each(bind(head.slot, {taken, true}, std::move(next)), rest(remaining)));
      }
      return all;
    }
    if (items.empty()) return {};
    const Sketches tail(items.begin() + 1, items.end());
    if (items[0]->kind != Kind::Segment) {
      return then_each(match(head, items[0], std::move(in)), rest(tail));
    }
    Case longer = in;
    const Sketch first = unknown(longer, Kind::Unknown, items[0]->sort);
    longer.solved[items[0]->id] = {first, unknown(longer, Kind::Segment, items[0]->sort)};
    in.solved[items[0]->id] = {};
    all = match_list(patterns, tail, std::move(in));
    append(all, match_list(patterns, items, std::move(longer)));
    return all;
  }

  /// The sketch that an argument of a guard is, or null if it has to be built.
  static Sketch sketch_of(const Pattern& argument, const Case& in) {
    if (argument.kind == Pattern::Kind::Atom) return atom(argument.atom);
    const auto bound = in.bindings.find(argument.slot);
    if (argument.kind != Pattern::Kind::Slot || bound == in.bindings.end()) return nullptr;
    return bound->second.is_list || bound->second.recipe != nullptr ? nullptr
                                                                    : bound->second.items[0];
  }

  static Binding binding_of(const Pattern& argument, const Case& in) {
    if (argument.kind == Pattern::Kind::Slot && in.bindings.contains(argument.slot)) {
      return in.bindings.at(argument.slot);
    }
    if (argument.kind == Pattern::Kind::Atom) return {{atom(argument.atom)}};
    return {{}, false, &argument, std::make_shared<const Bindings>(in.bindings)};
  }

  /// Ignoring a guard only assumes less, under `not` as well.
  static Cases ignore(const Condition& condition, Case in) {
    in.ignored.emplace(condition.range.text());
    return {std::move(in)};
  }

  Cases assume(const Condition& condition, bool holds, Case in) {
    check_stack();
    try {
      return assume_or_give_up(condition, holds, in);
    } catch (const Undecided&) {
      return ignore(condition, std::move(in));
    }
  }

  Cases assume_or_give_up(const Condition& condition, bool holds, Case in) {
    using Test = Condition::Kind;
    // A guard is also false if an argument cannot be built, and then it says nothing.
    if (!holds && std::ranges::any_of(condition.arguments, may_not_be_built)) throw Undecided();
    switch (condition.kind) {
      case Test::Not: return forgetting_bindings(in, assume(condition.parts[0], !holds, in));
      case Test::All:
      case Test::Any: return assume_connective(condition, holds, std::move(in));
      case Test::Predicate: return assume_predicate(condition, holds, std::move(in));
      case Test::Let:
        if (!holds) throw Undecided();
        in.bindings[condition.slot] = binding_of(condition.arguments[0], in);
        return {std::move(in)};
      case Test::Matches: return assume_match(condition, holds, std::move(in));
      default: break;
    }
    const std::string_view name =
        condition.kind == Test::Test ? condition.primitive->name() : condition.symbol;
    const Sketch subject =
        condition.arguments.empty() ? nullptr : sketch_of(condition.arguments[0], in);
    if (holds && subject && (name == "=" || name == "same")) {
      if (const Sketch other = sketch_of(condition.arguments[1], in)) {
        return unify(subject, other, std::move(in));
      }
    }
    const bool is_column = name == "member" && lists_only_variables(condition.arguments[1]);
    if (holds && subject && (name == "variable" || name == "literal" || is_column)) {
      const Sketch known = in.resolved(subject);
      if (known->kind == Kind::Apply) return {};
      if (name != "literal" && known->kind == Kind::Unknown && !known->sort->is_items() &&
          !names_variable(*known->sort)) {
        return {};
      }
      if (known->kind == Kind::Unknown && known->sort->is_items()) {
        (name == "literal" ? in.literals : in.variables).insert(known->id);
      }
      if (!is_column) return {std::move(in)};
    }
    in.premises.push_back({&condition, in.bindings, holds});
    return {std::move(in)};
  }

  static Cases forgetting_bindings(const Case& before, Cases cases) {
    for (Case& after : cases) after.bindings = before.bindings;
    return cases;
  }

  Cases assume_connective(const Condition& condition, bool holds, Case in) {
    if ((condition.kind == Condition::Kind::All) == holds) {
      Cases cases{in};
      for (const Condition& part : condition.parts) {
        cases = then_each(std::move(cases),
                          [&](Case next) { return assume(part, holds, std::move(next)); });
      }
      return cases;
    }
    if (!holds && binds(condition)) throw Undecided();
    Cases all;
    for (const Condition& part : condition.parts) {
      Cases cases = forgetting_bindings(in, assume(part, holds, in));
      // An alternative that adds nothing covers the others.
      for (const Case& one : cases) {
        if (adds_nothing(in, one)) return {one};
      }
      append(all, std::move(cases));
    }
    return all;
  }

  static bool adds_nothing(const Case& before, const Case& after) {
    return after.solved.size() == before.solved.size() &&
           after.premises.size() == before.premises.size() && after.variables == before.variables &&
           after.literals == before.literals;
  }

  Cases assume_predicate(const Condition& call, bool holds, Case in) {
    std::set<const Predicate*> seen;
    if (calls(call.predicate->body, call.predicate, seen)) {
      if (!holds || call.arguments.size() != 1) throw Undecided();
      in.premises.push_back({&call, in.bindings, true});
      return {std::move(in)};
    }
    Case inner = in;
    inner.bindings.clear();
    for (int i = 0; const Pattern& argument : call.arguments) {
      inner.bindings[i++] = binding_of(argument, in);
    }
    ++depth_;
    Cases cases = assume(call.predicate->body, holds, std::move(inner));
    --depth_;
    return forgetting_bindings(in, std::move(cases));
  }

  Cases assume_match(const Condition& condition, bool holds, Case in) {
    const Sketch subject = sketch_of(condition.arguments[0], in);
    if (!subject) throw Undecided();
    if (holds) return match(condition.arguments[1], subject, std::move(in));
    const Sketch known = in.resolved(subject);
    if (known->kind == Kind::Unknown && !known->sort->choices.empty()) {
      return then_each(split_case(in, known, signature_),
                       [&](Case next) { return assume_match(condition, false, std::move(next)); });
    }
    const Cases matches = match(condition.arguments[1], subject, in);
    if (matches.empty()) return {std::move(in)};
    if (std::ranges::any_of(matches, [&](const Case& one) { return adds_nothing(in, one); })) {
      return {};
    }
    throw Undecided();
  }

  const Rule& rule_;
  const Signature& signature_;
  int depth_ = 0;  // Within a predicate, slots are that predicate's own.
};

}  // namespace

Sketch Case::resolved(Sketch sketch) const {
  while (sketch->kind == Kind::Unknown && solved.contains(sketch->id)) {
    sketch = solved.at(sketch->id)[0];
  }
  return sketch;
}

Sketches Case::spliced(const Sketches& items) const {
  Sketches all;
  for (const Sketch& item : items) {
    if (item->kind == Kind::Segment && solved.contains(item->id)) {
      std::ranges::move(spliced(solved.at(item->id)), std::back_inserter(all));
    } else {
      all.push_back(item);
    }
  }
  return all;
}

std::vector<Case> cases_of(const Rule& rule, const Signature& signature) {
  return Matcher(rule, signature).run();
}

std::vector<Case> split_case(const Case& whole, const Sketch& open, const Signature& signature) {
  Cases all;
  if (open->kind == Kind::Segment) {
    for (size_t length = 0; length <= kLongestList; ++length) {
      Case& next = all.emplace_back(whole);
      Sketches items;
      while (items.size() < length) {
        items.push_back(unknown(next, Kind::Unknown, open->sort));
        if (whole.names.contains(open->id)) {
          next.names[items.back()->id] = whole.names.at(open->id) + std::to_string(items.size());
        }
      }
      next.solved[open->id] = items;
      next.is_bounded = true;
    }
    return all;
  }
  for (const std::string& word : open->sort->choices) {
    all.emplace_back(whole).solved[open->id] = {atom(Term::word(word))};
  }
  for (const Operator* op : signature.operators()) {
    if (op->sort != open->sort) continue;
    Case& next = all.emplace_back(whole);
    next.solved[open->id] = {application(next, *op)};
  }
  return all;
}

}  // namespace xqopt::proof
