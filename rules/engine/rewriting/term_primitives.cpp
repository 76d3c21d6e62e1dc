// The words that need only terms and their scoping.

#include <fmt/core.h>

#include <algorithm>

#include "algebra/term/plan.h"
#include "rules/engine/rewriting/binders.h"
#include "rules/engine/rewriting/vocabulary.h"
#include "runtime/base/error.h"

namespace xqopt {
namespace {

using Call = const PrimitiveCall&;

Term listed(const VariableSet& variables) { return Term::list(variables.by_name()); }

bool is_member(const Term& item, const Value& list) {
  return std::ranges::count(list.items(), item) > 0;
}

/// The items of the first argument that the second has, or has not.
Term keep_by_membership(Call call, bool wanted) {
  TermNotes<bool> is_listed;
  for (const Term& item : call.arguments[1].items()) is_listed[item] = true;
  std::vector<Term> kept;
  std::ranges::copy_if(call.arguments[0].items(), std::back_inserter(kept),
                       [&](const Term& item) { return is_listed.get(item) == wanted; });
  return Term::list(std::move(kept));
}

Term union_of(Call call) {
  TermNotes<bool> is_listed;
  std::vector<Term> all;
  for (const Value& list : call.arguments) {
    for (const Term& item : list.items()) {
      if (!std::exchange(is_listed[item], true)) all.push_back(item);
    }
  }
  return Term::list(std::move(all));
}

Term list_of_arguments(Call call) {
  std::vector<Term> all;
  for (const Value& list : call.arguments) std::ranges::copy(list.items(), std::back_inserter(all));
  return Term::list(std::move(all));
}

Term binder_of(Call call) {
  const Value& variable = call.arguments[0];
  Term binder;
  if (variable.occurrence == nullptr || !variable.term.is_variable()) return binder;
  holds_at_binder(*variable.occurrence, [&](const Occurrence& found) {
    binder = found.term();
    return true;
  });
  return binder;
}

Term bound_around_hole(Call call) {
  const Value& context = call.arguments[0];
  if (context.hole == nullptr) return {};
  VariableSet bound;
  for (const Occurrence* at = context.hole; at != context.occurrence; at = at->parent()) {
    bound = bound | bound_in(at->parent()->term(), at->index());
  }
  return listed(bound);
}

Term renamed(Call call) {
  Term term = call.term(0);
  const Term::Span from = call.arguments[1].items();
  const Term::Span to = call.arguments[2].items();
  if (from.size() != to.size()) return {};
  for (size_t i = 0; i < from.size(); ++i) {
    if (!from[i].is_variable() || !to[i].is_variable()) return {};
    term = rename(term, from[i], to[i]);
  }
  return term;
}

Term fresh_like(Call call) {
  std::vector<Term> fresh;
  for (const Term& hint : call.arguments[0].items()) {
    fresh.push_back(call.names.fresh(hint.is_apply() ? "v" : hint.text()));
  }
  return call.term(0).is_list() ? Term::list(std::move(fresh)) : fresh.front();
}

Term count_term(size_t count) { return Term::integer(static_cast<int64_t>(count)); }

/// Putting a term into itself squares its size. That can fill the memory within one firing, before
/// any budget is looked at.
Term substituted(Call call) {
  constexpr uint64_t kMostCopied = 300'000;
  const uint64_t size = call.term(2).size();
  const uint64_t most_copies = std::max<uint64_t>(kMostCopied / std::max<uint64_t>(size, 1), 20);
  if (size > 0 && call.term(0).size() > most_copies && call.term(2).has_variables() &&
      count_occurrences(call.term(0), call.term(1), most_copies + 1) > most_copies) {
    throw LimitError(fmt::format("substitute() would copy more than {} operators", kMostCopied));
  }
  return substitute(call.term(0), call.term(1), call.term(2), call.names);
}

/// A DAG can hold a part more often than there is time to count. Two counts that were cut off would
/// look equal, so there is then no answer, and the rule does not fire.
Term uses_of(Call call) {
  constexpr size_t kMostCounted = 100'000;
  const size_t count = count_occurrences(call.term(0), call.term(1), kMostCounted);
  return count < kMostCounted ? count_term(count) : Term();
}

}  // namespace

std::vector<Primitive> term_primitives() {
  return {
      {"variable(e)", "`e` is a variable.", [](Call c) { return c.term(0).is_variable(); }},
      {"literal(e)", "`e` is a string or a number.", [](Call c) { return c.term(0).is_literal(); }},
      {"reads(e, variables)", "One of the variables is free in `e`.",
       [](Call c) { return c.term(0).free_variables().intersects(c.variables(1)); }},
      {"independent(e, t)", "`e` reads no column of `t`.",
       [](Call c) { return !c.term(0).free_variables().intersects(c.term(1).columns()); }},
      {"needed(variables)", "The rest of the plan reads one of these columns of the matched term.",
       [](Call c) { return c.match.needed().intersects(c.variables(0)); }},
      {"member(x, list)", "The list has `x`.",
       [](Call c) { return is_member(c.term(0), c.arguments[1]); }},
      {"subset(a, b)", "List `b` has every item of list `a`.",
       [](Call c) { return keep_by_membership(c, false).children().empty(); }},
      {"same(a, b)", "The terms are equal up to the names that they bind inside.",
       [](Call c) { return same_but_for_binders(c.term(0), c.term(1)); }},

      {"columns(t)", "The columns of `t`, by name.", nullptr,
       [](Call c) { return listed(c.term(0).columns()); }},
      {"free(e)", "The variables that `e` reads and does not bind.", nullptr,
       [](Call c) { return listed(c.term(0).free_variables()); }},
      {"bound(context)", "The variables that the context binds around the term it holds.", nullptr,
       bound_around_hole},
      {"binder(variable)", "The operator, with its operands, that binds the variable.", nullptr,
       binder_of},
      {"needed-columns()", "The columns of the matched term that the rest of the plan reads.",
       nullptr, [](Call c) { return listed(c.match.needed() & c.match.term().columns()); }},
      {"uses(e, part)", "How often `part`, such as a variable, occurs free in `e`.", nullptr,
       uses_of},
      {"size(e)", "The number of operators in `e`.", nullptr,
       [](Call c) { return count_term(c.term(0).size()); }},
      {"length(list)", "The number of items.", nullptr,
       [](Call c) { return count_term(c.arguments[0].items().size()); }},
      {"list(items...)", "The terms and the items of the lists, in order.", nullptr,
       list_of_arguments},
      {"union(lists...)", "The items of all the lists or terms, each once, in order.", nullptr,
       union_of},
      {"intersect(a, b)", "The items of `a` that `b` has.", nullptr,
       [](Call c) { return keep_by_membership(c, true); }},
      {"minus(a, b)", "The items of `a` that `b` lacks.", nullptr,
       [](Call c) { return keep_by_membership(c, false); }},
      {"fresh(hints)", "A new variable named after the hint, or a list of them for a list.",
       nullptr, fresh_like},
      {"substitute(e, part, replacement)",
       "`e` with each free occurrence of `part` replaced. It never captures; where it cannot "
       "replace all, the rule does not fire.",
       nullptr, substituted},
      {"rename(e, old, new)", "`e` with a variable or a list of them renamed, where bound too.",
       nullptr, renamed},
      {"refresh(e)", "A copy of `e` with new names for what it binds inside.", nullptr,
       [](Call c) { return refresh_binders(c.term(0), c.names); }},
  };
}

}  // namespace xqopt
