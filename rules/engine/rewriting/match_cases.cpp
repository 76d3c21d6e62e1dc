// The functions and properties that rule files declare by cases.

#include <fmt/core.h>

#include <algorithm>
#include <deque>

#include "rules/engine/rewriting/attempt.h"
#include "rules/engine/rewriting/binders.h"
#include "runtime/base/error.h"

namespace xqopt {
namespace {

/// The items of a call's arguments, with each list spliced in.
class SplicedArguments {
 public:
  SplicedArguments(std::span<const Value> arguments, Analysis& analysis) {
    for (const Value& argument : arguments) {
      if (argument.occurrence != nullptr && !argument.term.is_list()) {
        items.push_back(argument.occurrence);
        continue;
      }
      for (size_t index = argument.first; const Term& item : argument.items()) {
        items.push_back(argument.occurrence != nullptr
                            ? &made_.emplace_back(*argument.occurrence, index++)
                            : &made_.emplace_back(analysis, item));
      }
    }
  }

  std::vector<const Occurrence*> items;

 private:
  std::deque<Occurrence> made_;
};

/// Neighbouring operands of one operator keep their place in the plan, and so their facts.
Value list_of(std::span<const Occurrence* const> items) {
  std::vector<Term> terms;
  bool are_neighbours = !items.empty();
  for (const Occurrence* item : items) {
    are_neighbours = are_neighbours && item->parent() == items[0]->parent() &&
                     item->index() == items[0]->index() + terms.size();
    terms.push_back(item->term());
  }
  Value list{Term::list(std::move(terms))};
  if (are_neighbours) list = {list.term, items[0]->parent(), items[0]->index()};
  return list;
}

}  // namespace

void Attempt::check_depth(const Predicate& callee, const SourceRange& call) const {
  constexpr int kDeepestCall = 100'000;
  static constexpr std::string_view kKinds[] = {"predicate", "property", "function"};
  if (depth_ < kDeepestCall) return;
  throw LimitError(fmt::format("{} {} calls itself without end",
                               kKinds[static_cast<int>(callee.kind)], callee.name),
                   call);
}

bool Attempt::match_arguments(std::span<const Pattern> patterns,
                              std::span<const Occurrence* const> arguments, Next next) {
  if (patterns.empty()) return arguments.empty() && next();
  const Pattern& first = patterns.front();
  const auto rest_from = [&](size_t start) {
    return match_arguments(patterns.subspan(1), arguments.subspan(start), next);
  };
  if (first.kind != Pattern::Kind::Rest) {
    return !arguments.empty() && match(first, *arguments[0], [&] { return rest_from(1); });
  }
  for (size_t end = patterns.size() == 1 ? arguments.size() : 0; end <= arguments.size(); ++end) {
    steps_ += static_cast<long>(end);
    spend(first.range);
    if (bind(first, list_of(arguments.first(end)), [&] { return rest_from(end); })) return true;
  }
  return false;
}

Term Attempt::call_function(const Pattern& call, const Values& arguments) {
  check_depth(*call.function, call.range);
  const SplicedArguments spliced({arguments.data(), arguments.size()}, builder_.match->analysis());
  steps_ += std::ssize(spliced.items);
  spend(call.range);
  for (const DeclaredCase& one : call.function->cases) {
    Attempt inner(one.slots, {}, *builder_.match, builder_.names, nullptr, steps_);
    inner.depth_ = depth_ + 1;
    Term result;
    const auto build = [&] { return static_cast<bool>(result = inner.build(one.result)); };
    const auto meets_guards = [&] { return inner.holds(one.guards, build); };
    if (inner.match_arguments(one.parameters, spliced.items, meets_guards)) return result;
  }
  return {};
}

bool Attempt::has_property(const Condition& test, const Value& subject) {
  const SplicedArguments spliced({&subject, 1}, builder_.match->analysis());
  return std::ranges::all_of(
      spliced.items, [&](const Occurrence* item) { return has_property(test, *item, depth_ + 1); });
}

bool Attempt::has_property(const Condition& test, const Occurrence& subject, int depth) {
  for (const DeclaredCase& one : test.predicate->cases) {
    Attempt inner(one.slots, {}, *builder_.match, builder_.names, nullptr, steps_);
    inner.depth_ = depth;
    inner.check_depth(*test.predicate, test.range);
    if (inner.match(one.parameters[0], subject, [&] { return inner.is_true(one.guards); })) {
      return true;
    }
  }
  return subject.term().is_variable() && holds_at_source(subject, [&](const Occurrence& source) {
           return has_property(test, source, depth + 1);
         });
}

}  // namespace xqopt
