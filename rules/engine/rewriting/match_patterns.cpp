// Matching a pattern against the term of an occurrence.

#include <fmt/core.h>

#include <algorithm>

#include "algebra/term/printer.h"
#include "rules/engine/rewriting/attempt.h"

namespace xqopt {

bool Attempt::match(const Pattern& pattern, const Occurrence& occurrence, Next next) {
  spend(pattern.range);
  const Term& term = occurrence.term();
  switch (pattern.kind) {
    case Pattern::Kind::Atom: return term == pattern.atom ? advance(next) : mismatch(pattern, term);
    case Pattern::Kind::Slot: return bind(pattern, {term, &occurrence}, next);
    case Pattern::Kind::Apply: return match_operator(pattern, occurrence, next);
    case Pattern::Kind::As:
      return match(pattern.parts[0], occurrence,
                   [&] { return bind(pattern, {term, &occurrence}, next); });
    case Pattern::Kind::Alternatives:
      return std::ranges::any_of(
                 pattern.parts,
                 [&](const Pattern& part) { return match(part, occurrence, next); }) ||
             mismatch(pattern, term, Failed::AllAlternatives);
    case Pattern::Kind::Holding:
      return search(pattern, occurrence, next) ||
             note(pattern.parts[0].range, Failed::SearchOrResult,
                  [&] { return "occurs nowhere in " + to_line(term, 70); });
    default: return next();
  }
}

bool Attempt::mismatch(const Pattern& pattern, const Term& term, Failed kind) {
  return note(pattern.range, kind, [&] { return "does not match " + to_line(term, 70); });
}

bool Attempt::bind(const Pattern& pattern, Value value, Next next) {
  if (pattern.slot == Pattern::kNoSlot) return next();
  Value& slot = values_[pattern.slot];
  if (slot.term) {
    const bool same = pattern.kind == Pattern::Kind::Apply
                          ? slot.term.is_apply() && &slot.term.op() == &value.term.op()
                          : slot.term == value.term;
    return same ? advance(next) : note(pattern.range, Failed::Part, [&] {
      return fmt::format("is already {}, and cannot also be {}", to_line(slot.term, 40),
                         to_line(value.term, 40));
    });
  }
  slot = std::move(value);
  const bool found = next();
  slot = {};
  return found;
}

bool Attempt::match_operator(const Pattern& pattern, const Occurrence& occurrence, Next next) {
  const Term& term = occurrence.term();
  if (!pattern.admits_operator_of(term)) return mismatch(pattern, term);
  const size_t dependents = term.statics().size();
  const size_t inputs = dependents + term.dependents().size();
  const auto group = [&](size_t g, size_t from, size_t to, Next then) {
    return match_operands(pattern, pattern.operands[g], occurrence, from, to, then);
  };
  // A search is much shorter once the inputs have bound the variables that it looks for.
  const bool inputs_first =
      std::ranges::count(pattern.operands[1], Pattern::Kind::Holding, &Pattern::kind) > 0;
  if (inputs_first && miss_ == nullptr && !could_hold(pattern.operands[1], term.dependents())) {
    return false;
  }
  const auto dependents_then = [&](Next then) { return group(1, dependents, inputs, then); };
  const auto inputs_then = [&](Next then) {
    return group(2, inputs, term.children().size(), then);
  };
  const auto match_operators = [&] {
    return inputs_first ? inputs_then([&] { return dependents_then(next); })
                        : dependents_then([&] { return inputs_then(next); });
  };
  const auto match_statics = [&] { return group(0, 0, dependents, match_operators); };
  return bind(pattern, {term, &occurrence}, [&] { return advance(match_statics); });
}

/// Matches `patterns` against the operands `from` to `to` of the term at `parent`.
bool Attempt::match_operands(const Pattern& whole, std::span<const Pattern> patterns,
                             const Occurrence& parent, size_t from, size_t to, Next next) {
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
    const Occurrence a(parent, from);
    const Occurrence b(parent, from + 1);
    const auto in_order = [&](const Occurrence& x, const Occurrence& y) {
      return match(first.parts[0], x,
                   [&] { return match(first.parts[1], y, [&] { return rest_from(from + 2); }); });
    };
    return in_order(a, b) || in_order(b, a);
  }
  if (from == to) return mismatch(whole, parent.term());
  return match(first, Occurrence(parent, from), [&] { return rest_from(from + 1); });
}

/// A quick look that saves building a list for each split of a long operand list.
bool Attempt::could_begin(std::span<const Pattern> patterns, const Term& parent, size_t at,
                          size_t to) const {
  if (patterns.empty() || patterns.front().operators.empty() || miss_ != nullptr) return true;
  return at < to && patterns.front().admits_operator_of(parent[at]);
}

}  // namespace xqopt
