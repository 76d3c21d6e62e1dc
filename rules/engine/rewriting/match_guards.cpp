// Deciding the conditions of a rule or predicate.

#include <algorithm>
#include <cstdlib>

#include "rules/engine/rewriting/attempt.h"
#include "runtime/base/error.h"

namespace xqopt {
namespace {

bool compares_so(const Condition& condition, const Term& a, const Term& b) {
  const std::string& symbol = condition.symbol;
  if (symbol == "=" || symbol == "!=") return (a == b) == (symbol == "=");
  if (a.kind() != Term::Kind::Number || b.kind() != Term::Kind::Number) return false;
  const long double x = std::strtold(a.text().c_str(), nullptr);
  const long double y = std::strtold(b.text().c_str(), nullptr);
  return x == y ? symbol.size() == 2 : (x < y) == (symbol[0] == '<');
}

}  // namespace

bool Attempt::guards_hold(Next next, size_t first) {
  if (first == guards_.size()) return next();
  return holds(guards_[first].condition, [&] { return guards_hold(next, first + 1); });
}

bool Attempt::all_hold(std::span<const Condition> conditions, Next next) {
  if (conditions.empty()) return next();
  return holds(conditions.front(), [&] { return all_hold(conditions.subspan(1), next); });
}

bool Attempt::holds(const Condition& condition, Next next) {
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
      values_[condition.slot] = builder_.value(condition.arguments[0]);
      const bool found = values_[condition.slot].term ? advance(next) : refuted(condition);
      values_[condition.slot] = {};
      return found;
    }
    case Condition::Kind::Matches: {
      const Value value = builder_.value(condition.arguments[0]);
      if (!value.term) return refuted(condition);
      if (value.occurrence != nullptr && !value.term.is_list()) {
        return match(condition.arguments[1], *value.occurrence, next);
      }
      return match(condition.arguments[1], Occurrence(builder_.match->analysis(), value.term),
                   next);
    }
    default: return is_satisfied(condition) ? advance(next) : refuted(condition);
  }
}

bool Attempt::refuted(const Condition& condition) {
  return note(condition.range, Failed::Part, [] { return std::string("is false"); });
}

/// Whether a condition holds, keeping none of its bindings and noting none of its misses.
bool Attempt::is_true(const Condition& condition) {
  Miss* const miss = std::exchange(miss_, nullptr);
  const bool found = holds(condition, [] { return true; });
  miss_ = miss;
  return found;
}

bool Attempt::is_satisfied(const Condition& condition) {
  Values arguments;
  if (!builder_.all(condition.arguments, arguments)) return false;
  if (condition.kind == Condition::Kind::Test) {
    if (condition.predicate != nullptr) return has_property(condition, arguments[0]);
    return located_at(condition.range, [&] {
      return condition.primitive->test(
          {{arguments.data(), arguments.size()}, *builder_.match, builder_.names});
    });
  }
  if (condition.kind == Condition::Kind::Compare) {
    return compares_so(condition, arguments[0].term, arguments[1].term);
  }
  check_depth(*condition.predicate, condition.range);
  Attempt inner(condition.predicate->slots, {}, *builder_.match, builder_.names, nullptr, steps_);
  inner.depth_ = depth_ + 1;
  std::move(arguments.begin(), arguments.end(), inner.values_.begin());
  return inner.is_true(condition.predicate->body);
}

}  // namespace xqopt
