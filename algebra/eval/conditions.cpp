#include "algebra/eval/conditions.h"

#include <algorithm>

#include "algebra/core/scalar.sig.h"
#include "algebra/facts/reuse.h"
#include "algebra/term/scope.h"
#include "runtime/base/stack.h"

namespace xqopt::eval {
namespace {

using Kind = Condition::Kind;

/// Each stage of a search has a bit in a word, and a level of indexes.
constexpr size_t kMostSearchedConjuncts = 32;

bool calls_function(const Term& root) {
  bool found = false;
  for_each_subterm(root, [&](const Term& term) { found |= term.is(op::Apply); });
  return found;
}

/// `if (a) then b else false()`, an `and` whose order is fixed.
bool is_guarded(const Term& term) {
  return term.is(op::If) && is_call(term[op::If.else_], "false", 0);
}

Condition classify_operand(const Term& operand, const SearchScope& scope, bool is_protected) {
  if (is_protected && calls_function(operand)) return {.term = &operand};
  return classify(operand, scope);
}

void add_conjuncts(const Term& term, const SearchScope& scope, bool is_protected,
                   std::vector<Condition>& all) {
  check_stack();
  if (term.is(op::And)) {
    for (const Term& operand : term.dependents()) {
      add_conjuncts(operand, scope, is_protected || (scope.in_function && !all.empty()), all);
    }
  } else if (is_guarded(term)) {
    add_conjuncts(term[op::If.condition], scope, is_protected, all);
    add_conjuncts(term[op::If.then], scope, true, all);
  } else if (all.size() > kMostSearchedConjuncts ||
             std::ranges::none_of(all, [&](const Condition& earlier) {
               return same_but_for_binders(*earlier.term, term);
             })) {
    all.push_back(classify_operand(term, scope, is_protected));
  }
}

/// Finds which of the term's two inputs is the key. False if they are no key and probe.
bool find_key(const Term& term, Condition& condition, const SearchScope& scope) {
  const Term::Span sides = term.inputs();
  for (const size_t key : {0, 1}) {
    if (!sides[key].free_variables().intersects(scope.varying) &&
        !sides[1 - key].free_variables().intersects(scope.rows)) {
      condition.key_is_first = key == 0;
      return true;
    }
  }
  return false;
}

Kind classify_comparison(Condition& condition, const SearchScope& scope) {
  const Term& term = *condition.term;
  condition.comparison = Comparison::parse(term[op::Compare.comparison].text()).value();
  const auto is_range = [](const Term& side) { return is_call(side, "op:to", 2); };
  if (const auto distance = DistanceTerms::of(term);
      distance && !distance->limit.free_variables().intersects(scope.rows) &&
      find_key(distance->difference, condition, scope)) {
    return Kind::Distance;
  }
  if (!find_key(term, condition, scope) ||
      (condition.comparison.kind == Comparison::Kind::Node && may_construct_nodes(term)) ||
      (!scope.with_ranges && std::ranges::any_of(term.inputs(), is_range))) {
    return Kind::Other;
  }
  if (condition.key_is_first) {
    condition.comparison.relation = mirrored(condition.comparison.relation);
  }
  return Kind::Compare;
}

Kind classify_by_operator(Condition& condition, const SearchScope& scope) {
  const Term& term = *condition.term;
  std::vector<Condition>& parts = condition.parts;
  if (term.is(op::Compare)) return classify_comparison(condition, scope);
  if (is_call(term, "deep-equal", 2)) {
    return find_key(term, condition, scope) ? Kind::DeepEqual : Kind::Other;
  }
  if (is_call(term, "not", 1)) {
    parts.push_back(classify(term.inputs()[0], scope));
    return parts[0].is_keyed() ? Kind::Not : Kind::Other;
  }
  if (term.is(op::Or)) {
    for (const Term& operand : term.dependents()) {
      parts.push_back(classify_operand(operand, scope, scope.in_function && !parts.empty()));
    }
    const bool covered = std::ranges::count(parts, Kind::Other, &Condition::kind) == 0;
    return covered && std::ranges::any_of(parts, &Condition::is_keyed) ? Kind::Any : Kind::Other;
  }
  if (!term.is(op::And) && !is_guarded(term)) return Kind::Other;
  parts = conjuncts_of(term, scope);
  return search_order(parts).empty() ? Kind::Other : Kind::All;
}

/// Those that give rows which an index stores come first, since only such rows can have an index of
/// their own.
int search_rank(const Condition& condition) {
  if (condition.kind == Kind::RowTest) return 0;
  if (condition.is_equality()) return 1;
  if (condition.kind == Kind::DeepEqual) return 2;
  if (condition.is_selective()) return 3;
  return condition.is_order() ? 4 : 5;
}

}  // namespace

bool Condition::is_keyed() const { return kind <= Kind::All; }

bool Condition::is_order() const {
  return kind == Kind::Compare && comparison.relation > Relation::NotEqual;
}

bool Condition::is_selective() const {
  switch (kind) {
    case Kind::Compare: return is_equality();
    case Kind::DeepEqual:
    case Kind::Distance: return true;
    case Kind::Not:
      return parts[0].kind == Kind::Compare && parts[0].comparison.relation == Relation::NotEqual;
    case Kind::Any:
      return std::ranges::all_of(
          parts, [](const Condition& part) { return !part.is_keyed() || part.is_selective(); });
    case Kind::All: return std::ranges::any_of(parts, &Condition::is_selective);
    default: return false;
  }
}

std::optional<DistanceTerms> DistanceTerms::of(const Term& comparison) {
  // Its parts are compiled a second time, which would double at each level of a nest.
  constexpr uint32_t kLargestDistance = 48;
  const Comparison parsed = Comparison::parse(comparison[op::Compare.comparison].text()).value();
  if (parsed.kind == Comparison::Kind::Node || parsed.relation <= Relation::NotEqual ||
      comparison.size() > kLargestDistance) {
    return std::nullopt;
  }
  const size_t smaller = parsed.relation <= Relation::LessOrEqual ? 0 : 1;
  const Term& distance = comparison.inputs()[smaller];
  if (!is_call(distance, "abs", 1)) return std::nullopt;
  const Term& difference = distance.inputs()[0];
  if (!difference.is(op::Arithmetic) || difference[op::Arithmetic.operation].text() != "-") {
    return std::nullopt;
  }
  return DistanceTerms{difference, comparison.inputs()[1 - smaller]};
}

SearchScope join_scope(const VariableSet& left, const VariableSet& right) {
  return {.rows = right, .varying = left - right, .with_ranges = true};
}

SearchScope lookup_scope(const Term& predicate, const VariableSet& rows, const VariableSet& fixed) {
  return {.rows = rows, .varying = predicate.free_variables() - rows - fixed};
}

std::optional<SearchScope> search_scope(const Term& term, size_t operand) {
  const VariableSet bound = bound_in(term, operand);
  if (term.op().has_trait("join") && !term.inputs().empty()) {
    return join_scope(bound, term.inputs().back().columns());
  }
  if (!term.op().has_trait("keeps")) return std::nullopt;
  return lookup_scope(term[operand], bound,
                      variables_among(anchors_of(window_shape(term.inputs()[0]))));
}

Condition classify(const Term& predicate, const SearchScope& scope) {
  check_stack();
  if (is_call(predicate, "boolean", 1)) return classify(predicate.inputs()[0], scope);
  Condition condition{.term = &predicate};
  if (!predicate.free_variables().intersects(scope.rows)) {
    condition.kind = Kind::ProbeTest;
  } else if (!predicate.free_variables().intersects(scope.varying)) {
    condition.kind = Kind::RowTest;
  } else {
    condition.kind = classify_by_operator(condition, scope);
  }
  if (condition.kind == Kind::Other) condition.parts.clear();
  return condition;
}

std::vector<Condition> conjuncts_of(const Term& predicate, const SearchScope& scope) {
  std::vector<Condition> all;
  add_conjuncts(predicate, scope, false, all);
  return all;
}

std::vector<size_t> search_order(const std::vector<Condition>& conjuncts) {
  std::vector<size_t> order;
  bool has_key = false;
  for (size_t i = 0; i < std::min(conjuncts.size(), kMostSearchedConjuncts); ++i) {
    has_key |= conjuncts[i].is_keyed();
    if (conjuncts[i].is_keyed() || conjuncts[i].kind == Kind::RowTest) order.push_back(i);
  }
  if (!has_key) return {};
  std::ranges::stable_sort(order, {}, [&](size_t i) { return search_rank(conjuncts[i]); });
  return order;
}

}  // namespace xqopt::eval
