#include "rules/engine/matcher.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "algebra/term/printer.h"
#include "runtime/base/error.h"
#include "runtime/base/stack.h"

namespace xqopt {
namespace {

/// "What is left to match", without the allocation of a std::function. Matching in continuation
/// style gives backtracking for free, and keeps every Place alive until the right side is built.
class Next {
 public:
  template <class F>
  Next(const F& f)
      : object_(&f), call_([](const void* p) { return (*static_cast<const F*>(p))(); }) {}
  bool operator()() const { return call_(object_); }

 private:
  const void* object_;
  bool (*call_)(const void*);
};

class Matcher {
 public:
  /// Work that one attempt may do; list patterns and `holding` can make it exponential.
  static constexpr long kMostSteps = 50'000'000;

  Matcher(size_t slots, const Place* match, NameSupply& names, Miss* miss, long& steps)
      : values(slots), match_(match), names_(names), miss_(miss), steps_(steps) {}

  std::vector<Value> values;
  std::span<const Guard> guards;  ///< Those that a match will have to meet.

  bool match(const Pattern& pattern, const Place& place, Next next) {
    spend(pattern.range);
    const Term& term = place.term();
    switch (pattern.kind) {
      case Pattern::Kind::Atom:
        return term == pattern.atom ? advance(next) : mismatch(pattern, term);
      case Pattern::Kind::Slot: return bind(pattern, {term, &place}, next);
      case Pattern::Kind::Apply: return match_operator(pattern, place, next);
      case Pattern::Kind::As:
        return match(pattern.parts[0], place, [&] { return bind(pattern, {term, &place}, next); });
      case Pattern::Kind::Alternatives:
        return std::ranges::any_of(pattern.parts,
                                   [&](const Pattern& part) { return match(part, place, next); }) ||
               mismatch(pattern, term, 1);
      case Pattern::Kind::Holding:
        return search(pattern, place, next) || note(pattern.parts[0].range, 2, [&] {
                 return "occurs nowhere in " + to_line(term, 70);
               });
      default: return next();
    }
  }

  bool holds(const Condition& condition, Next next) {
    spend(condition.range);
    switch (condition.kind) {
      case Condition::Kind::All: return all_hold(condition.parts, next);
      case Condition::Kind::Any:
        return std::ranges::any_of(condition.parts,
                                   [&](const Condition& part) { return is_true(part); })
                   ? advance(next)
                   : refuted(condition);
      case Condition::Kind::Not:
        return !is_true(condition.parts[0]) ? advance(next) : refuted(condition);
      case Condition::Kind::Let: {
        values[condition.slot] = build(condition.arguments[0]);
        const bool found = values[condition.slot].term ? advance(next) : refuted(condition);
        values[condition.slot] = {};
        return found;
      }
      case Condition::Kind::Matches: {
        const Value value = build(condition.arguments[0]);
        if (!value.term) return refuted(condition);
        if (value.place != nullptr && !value.term.is_list())
          return match(condition.arguments[1], *value.place, next);
        return match(condition.arguments[1], Place(match_->analysis(), value.term), next);
      }
      default: return is_satisfied(condition) ? advance(next) : refuted(condition);
    }
  }

  template <class Item>
  bool all_hold(std::span<const Item> items, Next next) {
    if (items.empty()) return next();
    const auto rest = [&] { return all_hold(items.subspan(1), next); };
    if constexpr (std::is_same_v<Item, Guard>) {
      return holds(items.front().condition, rest);
    } else {
      return holds(items.front(), rest);
    }
  }
  template <class Item>
  bool all_hold(const std::vector<Item>& items, Next next) {
    return all_hold(std::span<const Item>(items), next);
  }

  /// A value without a term if some builder has none to give.
  Value build(const Pattern& pattern) {
    check_stack();
    switch (pattern.kind) {
      case Pattern::Kind::Fresh:
        if (!values[pattern.slot].term)
          values[pattern.slot].term = names_.fresh(pattern.atom.text());
        return values[pattern.slot];
      case Pattern::Kind::Slot: return values[pattern.slot];
      case Pattern::Kind::Call: {
        const std::optional<std::vector<Value>> arguments = build_all(pattern.parts);
        return {arguments ? pattern.primitive->build({*arguments, *match_, names_}) : Term()};
      }
      case Pattern::Kind::Holding: {
        const Term held = build(pattern.parts[0]).term;
        const Value& context = values[pattern.slot];
        return {
            held ? located(pattern, [&] { return replace_at(*context.hole, held, context.place); })
                 : held};
      }
      case Pattern::Kind::Apply: return {build_operator(pattern)};
      default: return {pattern.atom};
    }
  }

  /// Records why the attempt failed, if it is the one that got furthest. Always false.
  template <class Describe>
  bool note(const SourceRange& where, int bonus, const Describe& describe) {
    // Odd numbers let a whole part speak for its alternatives unless one of them got further.
    const int progress = progress_ * 3 + bonus;
    if (miss_ != nullptr && progress > miss_->progress) *miss_ = {progress, where, describe()};
    return false;
  }

 private:
  void spend(const SourceRange& where) {
    check_stack();
    if (++steps_ > kMostSteps) throw LimitError("this pattern has too many ways to match", where);
  }

  bool advance(Next next) {
    ++progress_;
    const bool found = next();
    --progress_;
    return found;
  }

  bool mismatch(const Pattern& pattern, const Term& term, int bonus = 0) {
    return note(pattern.range, bonus, [&] { return "does not match " + to_line(term, 70); });
  }

  bool refuted(const Condition& condition) {
    return note(condition.range, 0, [] { return std::string("is false"); });
  }

  bool bind(const Pattern& pattern, Value value, Next next) {
    if (pattern.slot == Pattern::kNoSlot) return next();
    Value& slot = values[pattern.slot];
    if (slot.term) {
      const bool same = pattern.kind == Pattern::Kind::Apply
                            ? slot.term.is_apply() && &slot.term.op() == &value.term.op()
                            : slot.term == value.term;
      return same ? advance(next) : note(pattern.range, 0, [&] {
        return fmt::format("is already {}, and cannot also be {}", to_line(slot.term, 40),
                           to_line(value.term, 40));
      });
    }
    slot = std::move(value);
    const bool found = next();
    slot = {};
    return found;
  }

  bool match_operator(const Pattern& pattern, const Place& place, Next next) {
    const Term& term = place.term();
    if (!term.is_apply() ||
        (!pattern.operators.empty() && std::ranges::count(pattern.operators, &term.op()) == 0)) {
      return mismatch(pattern, term);
    }
    const size_t dependents = term.statics().size();
    const size_t inputs = dependents + term.dependents().size();
    const auto group = [&](size_t g, size_t from, size_t to, Next then) {
      return match_operands(pattern, pattern.operands[g], place, from, to, then);
    };
    // A search is much shorter once the inputs have bound the variables that it looks for.
    const bool inputs_first =
        std::ranges::count(pattern.operands[1], Pattern::Kind::Holding, &Pattern::kind) > 0;
    const auto dependents_then = [&](Next then) { return group(1, dependents, inputs, then); };
    const auto inputs_then = [&](Next then) {
      return group(2, inputs, term.children().size(), then);
    };
    const auto match_operators = [&] {
      return inputs_first ? inputs_then([&] { return dependents_then(next); })
                          : dependents_then([&] { return inputs_then(next); });
    };
    const auto match_statics = [&] { return group(0, 0, dependents, match_operators); };
    return bind(pattern, {term, &place}, [&] { return advance(match_statics); });
  }

  /// Matches `patterns` against the operands `from` to `to` of the term at `parent`.
  bool match_operands(const Pattern& whole, std::span<const Pattern> patterns, const Place& parent,
                      size_t from, size_t to, Next next) {
    if (patterns.empty()) return from == to ? next() : mismatch(whole, parent.term());
    const Pattern& first = patterns.front();
    const auto rest_from = [&](size_t start) {
      return match_operands(whole, patterns.subspan(1), parent, start, to, next);
    };
    if (first.kind == Pattern::Kind::Rest) {
      const bool is_last_list =
          std::ranges::count(patterns, Pattern::Kind::Rest, &Pattern::kind) == 1;
      const size_t after =
          patterns.size() - 1 + std::ranges::count(patterns, Pattern::Kind::Either, &Pattern::kind);
      for (size_t end = is_last_list && to - from > after ? to - after : from; end <= to; ++end) {
        if (!could_begin(patterns.subspan(1), parent.term(), end, to)) continue;
        steps_ += static_cast<long>(end - from);
        spend(first.range);
        const auto items = parent.term().children().subspan(from, end - from);
        const Term list =
            first.slot == Pattern::kNoSlot ? Term() : Term::list({items.begin(), items.end()});
        if (bind(first, {list, &parent, from}, [&] { return rest_from(end); })) return true;
      }
      return false;
    }
    if (first.kind == Pattern::Kind::Either) {
      if (to - from < 2) return mismatch(whole, parent.term());
      const Place a(parent, from);
      const Place b(parent, from + 1);
      const auto in_order = [&](const Place& x, const Place& y) {
        return match(first.parts[0], x,
                     [&] { return match(first.parts[1], y, [&] { return rest_from(from + 2); }); });
      };
      return in_order(a, b) || in_order(b, a);
    }
    if (from == to) return mismatch(whole, parent.term());
    return match(first, Place(parent, from), [&] { return rest_from(from + 1); });
  }

  /// A quick look that saves building a list for each split of a long operand list.
  bool could_begin(std::span<const Pattern> patterns, const Term& parent, size_t at,
                   size_t to) const {
    if (patterns.empty() || patterns.front().operators.empty() || miss_ != nullptr) return true;
    return at < to && parent[at].is_apply() &&
           std::ranges::count(patterns.front().operators, &parent[at].op()) > 0;
  }

  /// Tries the held pattern at `at` and below it: outermost first, inputs before dependents.
  bool search(const Pattern& pattern, const Place& top, Next next) {
    // A larger term is a DAG that must not be unfolded, so each of its subterms has one try.
    constexpr uint32_t kLargestTree = 200'000;
    constexpr uint32_t kQuickToSearch = 64;
    if (top.term().size() > kQuickToSearch && miss_ == nullptr && fails_already()) return false;
    std::unordered_set<Term> tried;
    return search(pattern, top, top, next, top.term().size() > kLargestTree ? &tried : nullptr);
  }

  bool search(const Pattern& pattern, const Place& top, const Place& at, Next next,
              std::unordered_set<Term>* tried) {
    const Pattern& held = pattern.parts[0];
    const Term& term = at.term();
    if (tried != nullptr && term.is_apply() && !tried->insert(term).second) return false;
    if (bind(pattern, {top.term(), &top, 0, &at}, [&] { return match(held, at, next); }))
      return true;
    for (size_t i = term.is_apply() ? term.children().size() : 0; i-- > 0;) {
      if (!term[i].is_apply() && parameter_of(term, i).sort->name != sorts::kItems) continue;
      if (!could_occur(held, term[i])) continue;
      const Place below(at, i);
      if (guards_allow(pattern.slot, below) && search(pattern, top, below, next, tried))
        return true;
    }
    return false;
  }

  /// Whether a guard that needs no further variable is false, so that searching on is pointless.
  bool fails_already() {
    return std::ranges::any_of(guards, [&](const Guard& guard) {
      return is_decidable(guard.condition) && !is_true(guard.condition);
    });
  }

  bool is_decidable(const Condition& condition) const {
    const auto is_known = [&](const Pattern& argument) {
      return argument.kind == Pattern::Kind::Atom ||
             (argument.kind == Pattern::Kind::Slot && values[argument.slot].term);
    };
    return condition.kind != Condition::Kind::Let &&
           std::ranges::all_of(condition.arguments, is_known) &&
           std::ranges::all_of(condition.parts,
                               [&](const Condition& part) { return is_decidable(part); });
  }

  /// False if a guard of the rule is sure to fail for every context `slot` that leads through
  /// `step`.
  bool guards_allow(int slot, const Place& step) const {
    if (miss_ != nullptr) return true;  // A report should name the guard.
    return std::ranges::all_of(guards, [&](const Guard& guard) {
      const Condition& test = guard.condition;
      return test.kind != Condition::Kind::Test || test.primitive->each_step == nullptr ||
             test.arguments[0].kind != Pattern::Kind::Slot || test.arguments[0].slot != slot ||
             (step.*test.primitive->each_step)();
    });
  }

  bool could_occur(const Pattern& pattern, const Term& term) const {
    if (pattern.kind == Pattern::Kind::Alternatives) {
      return std::ranges::any_of(pattern.parts,
                                 [&](const Pattern& part) { return could_occur(part, term); });
    }
    if (pattern.kind == Pattern::Kind::Holding) return could_occur(pattern.parts[0], term);
    if (pattern.kind == Pattern::Kind::As) return could_occur(pattern.parts[0], term);
    if (pattern.kind == Pattern::Kind::Slot && values[pattern.slot].term) {
      const Term& wanted = values[pattern.slot].term;
      return wanted.is_variable() ? term.free_variables().contains(wanted)
                                  : term.size() >= wanted.size();
    }
    if (pattern.kind != Pattern::Kind::Apply || pattern.operators.empty()) return true;
    return std::ranges::any_of(pattern.operators,
                               [&](const Operator* op) { return term.may_contain(*op); }) &&
           std::ranges::all_of(pattern.operands[2],
                               [&](const Pattern& input) { return could_occur(input, term); });
  }

  /// Whether a condition holds, keeping none of its bindings and noting none of its misses.
  bool is_true(const Condition& condition) {
    Miss* const miss = std::exchange(miss_, nullptr);
    const bool found = holds(condition, [] { return true; });
    miss_ = miss;
    return found;
  }

  bool is_satisfied(const Condition& condition) {
    std::optional<std::vector<Value>> arguments = build_all(condition.arguments);
    if (!arguments) return false;
    if (condition.kind == Condition::Kind::Test) {
      return located(condition,
                     [&] { return condition.primitive->test({*arguments, *match_, names_}); });
    }
    if (condition.kind == Condition::Kind::Compare)
      return compare(condition, (*arguments)[0].term, (*arguments)[1].term);
    if (depth_ >= kDeepestPredicate) {
      throw LimitError(
          fmt::format("predicate {} calls itself without end", condition.predicate->name),
          condition.range);
    }
    Matcher inner(condition.predicate->slots, match_, names_, nullptr, steps_);
    inner.depth_ = depth_ + 1;
    std::ranges::move(*arguments, inner.values.begin());
    return inner.is_true(condition.predicate->body);
  }

  static bool compare(const Condition& condition, const Term& a, const Term& b) {
    const std::string& symbol = condition.symbol;
    if (symbol == "=" || symbol == "!=") return (a == b) == (symbol == "=");
    if (a.kind() != Term::Kind::Number || b.kind() != Term::Kind::Number) return false;
    const long double x = std::strtold(a.text().c_str(), nullptr);
    const long double y = std::strtold(b.text().c_str(), nullptr);
    return x == y ? symbol.size() == 2 : (x < y) == (symbol[0] == '<');
  }

  std::optional<std::vector<Value>> build_all(const std::vector<Pattern>& patterns) {
    std::vector<Value> built;
    built.reserve(patterns.size());
    for (const Pattern& pattern : patterns) {
      if (!built.emplace_back(build(pattern)).term) return std::nullopt;
    }
    return built;
  }

  Term build_operator(const Pattern& pattern) {
    std::array<std::vector<Term>, 3> operands;
    for (size_t g = 0; g < operands.size(); ++g) {
      for (const Pattern& operand : pattern.operands[g]) {
        const Value value = build(operand);
        if (!value.term) return {};
        operands[g].insert(operands[g].end(), value.items().begin(), value.items().end());
      }
    }
    const Operator& op =
        pattern.slot == Pattern::kNoSlot ? *pattern.operators[0] : values[pattern.slot].term.op();
    return located(pattern, [&] {
      return Term::apply(op, std::move(operands[0]), std::move(operands[1]),
                         std::move(operands[2]));
    });
  }

  template <class Part, class Work>
  static std::invoke_result_t<Work> located(const Part& part, const Work& work) {
    try {
      return work();
    } catch (Error& error) {
      error.locate(part.range);
      throw;
    }
  }

  static constexpr int kDeepestPredicate = 100'000;

  const Place* match_;
  NameSupply& names_;
  Miss* miss_;
  long& steps_;
  int progress_ = 0;
  int depth_ = 0;
};

}  // namespace

Term apply_rule(const Rule& rule, const Place& place, NameSupply& names,
                const MatchOptions& options) {
  long steps = 0;
  Matcher matcher(rule.slot_names.size(), &place, names, options.miss, steps);
  matcher.guards = rule.guards;
  Term result;
  const auto finish = [&] {
    result = matcher.build(rule.right).term;
    if (!result || result == place.term()) {
      return matcher.note(rule.right.range, 2, [&] {
        return std::string(
            result ? "is the term that matched"
                   : "cannot be built: a builder knows no value, or would capture a variable");
      });
    }
    for (size_t i = 0; options.bindings != nullptr && i < rule.slot_names.size(); ++i) {
      if (matcher.values[i].term)
        options.bindings->emplace_back(rule.slot_names[i], matcher.values[i].term);
    }
    return true;
  };
  return matcher.match(rule.left, place, [&] { return matcher.all_hold(rule.guards, finish); })
             ? result
             : Term();
}

Term build_from(const Pattern& pattern, std::vector<Term> values, size_t slots, NameSupply& names) {
  long steps = 0;
  Matcher matcher(slots, nullptr, names, nullptr, steps);
  for (size_t i = 0; i < values.size(); ++i) matcher.values[i].term = std::move(values[i]);
  return matcher.build(pattern).term;
}

}  // namespace xqopt
