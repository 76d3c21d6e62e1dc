// The expected growth of loops, joins, patterns and indexes. It follows the flow clauses of their
// signatures, so that it serves every algebra.
#include <algorithm>

#include "algebra/core/scalar.sig.h"
#include "algebra/eval/growth_model.h"
#include "algebra/facts/recursion.h"
#include "algebra/facts/reuse.h"
#include "algebra/term/scope.h"
#include "runtime/function/library.h"

namespace xqopt::eval {
namespace {

std::span<const std::string> clause_of(const Term& term, std::string_view name) {
  const auto found = term.op().attributes.find(name);
  return found == term.op().attributes.end() ? std::span<const std::string>() : found->second;
}

bool has_clause(const Term& term, std::string_view name) {
  return term.op().attributes.contains(name);
}

bool is_pattern_branch(const Term& term) {
  return term.is_apply() && has_clause(term, "pattern-node");
}

/// The dependents of a join or selection that are its predicate.
Term::Span predicates_of(const Term& term) {
  for (const char* name : {"predicate", "conjuncts", "condition"}) {
    if (term.op().parameter_index(name) >= 0) return term.operands(name);
  }
  return {};
}

}  // namespace

GrowthModel::Searching GrowthModel::searching(Term::Span predicates, const SearchScope& scope) {
  Searching search;
  size_t orders = 0;
  for (const Term& predicate : predicates) {
    for (const Condition& condition : conjuncts_of(predicate, scope)) {
      search.is_keyed |= condition.is_keyed();
      search.is_selective |= condition.is_selective();
      orders += condition.is_order() ? 1 : 0;
    }
  }
  search.sorts = orders > 0 && !search.is_selective;
  search.is_selective |= orders > 1;  // A band.
  return search;
}

/// Gives the variables that the clauses `takes` and `iterates` name their extents.
void GrowthModel::bind_clauses(const Occurrence& at,
                               const std::unordered_map<size_t, Extent>& operands, int times) {
  const Term& term = at.term();
  for (const char* kind : {"takes", "iterates"}) {
    const auto clause = clause_of(term, kind);
    for (size_t pair = 0; pair + 1 < clause.size(); pair += 2) {
      const Term implicit = Term::variable(clause[pair]);
      const bool is_named = term.op().parameter_index(clause[pair]) >= 0;
      const Term::Span names = is_named ? term.operands(clause[pair]) : Term::Span(&implicit, 1);
      const Term::Span values = term.operands(clause[pair + 1]);
      for (size_t i = 0; i < std::min(names.size(), values.size()); ++i) {
        const auto value = operands.find(&values[i] - term.children().data());
        if (value == operands.end()) continue;
        const Extent& all = value->second;
        if (kind[0] == 't') {
          bind(names[i], all, variety_of(anchors_of(values[i]), times));
        } else {
          const bool is_closed = anchors_of(values[i]).empty();
          bind(names[i], all.item(), (is_closed ? 0 : times) + all.count);
        }
      }
    }
  }
}

/// The nodes at the end of a branch, and with them the rows that it gives.
Extent GrowthModel::pattern(const Occurrence& at, const Term& branch, Extent from, int times) {
  const bool names_edge = !branch.statics().empty() && branch.op().attributes.contains("axis");
  const Extent reached =
      names_edge ? step(at, branch[0].text(), branch[1], from, times, Demand::All) : from;
  // Below a label, the branches start from one of its nodes at a time.
  const bool is_labelled = std::ranges::any_of(branch.statics(), &Term::is_variable);
  Extent rows = reached;
  for (const Term& operand : branch.children()) {
    if (operand.is_variable()) bind(operand, reached.item(), times + reached.count);
    if (!is_pattern_branch(operand) || !has_clause(operand, "axis")) continue;
    const Extent below = is_labelled ? pattern(at, operand, reached.item(), times + reached.count)
                                     : pattern(at, operand, reached, times);
    if (operand.op().has_trait("condition")) continue;
    if (is_labelled) {
      rows.count += below.count;
    } else {
      rows = below;
    }
  }
  const auto gathers = [](const Term& word) {
    return word.is_word() && (word.text() == "*" || word.text() == "+");
  };
  const bool has_annotation = branch.op().parameter_index("annotation") >= 0;
  if (at.parent()->term().op().has_trait("gathers") ||
      (has_annotation && gathers(branch.operand("annotation")))) {
    for (const Term& label : branch.columns()) variables_[label].count = rows.count;
    rows.count = 0;
  }
  return rows;
}

Extent GrowthModel::flow(const Occurrence& at, int times, Demand demand) {
  const Term& term = at.term();
  if (has_clause(term, "matches")) {
    const Extent roots = input(at, 0, times);
    Extent rows;
    for (const Term& branch : term.inputs().subspan(1)) {
      if (is_pattern_branch(branch)) rows = rows.either(pattern(at, branch, roots, times));
    }
    return rows;
  }
  if (term.op().has_trait("join") || has_clause(term, "joins") || term.inputs().size() > 1) {
    const bool is_variadic =
        term.op().groups[static_cast<size_t>(Group::Input)].variadic != SIZE_MAX;
    if (!term.inputs().empty() && term.inputs()[0].is_apply() &&
        !term.inputs()[0].op().sort->is_items()) {
      return is_variadic ? nested_inputs(at, times) : binary_join(at, times);
    }
  }
  if (has_clause(term, "selects") && term.inputs().size() == 1) return selection(at, times, demand);

  // The inputs give the rows, and the dependents are evaluated for each.
  const bool sorts =
      term.op().parameter_index("keys") >= 0 || term.op().parameter_index("fields") == 0;
  const VariableSet columns = term.inputs().empty() ? VariableSet() : term.inputs()[0].columns();
  // A quantifier on a key finds its answer late or never.
  const bool streams =
      (has_clause(term, "yields") || term.op().sort->is_items()) &&
      !searching(predicates_of(term), {columns, term.free_variables() - columns}).is_keyed;
  const Demand passed = demand == Demand::Few && streams && !sorts ? Demand::Few : Demand::All;
  std::unordered_map<size_t, Extent> operands;
  int rows = 0;
  for (size_t i = at.first_input(); i < term.children().size(); ++i) {
    const bool is_counted = demand == Demand::Count && term.dependents().size() == 1 &&
                            is_plain_read(term.dependents()[0]);
    operands[i] = operand(at, i, times,
                          has_clause(term, "takes") ? Demand::All
                          : is_counted              ? Demand::Count
                                                    : passed);
    const bool is_taken =
        has_clause(term, "takes") && (!term[i].is_apply() || term[i].op().sort->is_items());
    if (!is_taken) rows = std::max(rows, operands[i].count);
  }
  bind_clauses(at, operands, times);
  const int rounds = times + (passed == Demand::Few ? 0 : rows);
  for (size_t i = 0; i < at.first_input(); ++i) {
    if (term[i].is_variable() && parameter_of(term, i).sort->is_binder() &&
        !has_clause(term, "takes") && (!has_clause(term, "iterates") || i > 0)) {
      bind(term[i], {.magnitude = std::max(rows, 1)}, rounds + 1);  // A position, or a total.
    }
    if (i < term.statics().size()) {
      if (term[i].is_variable() && !parameter_of(term, i).sort->is_binder()) {
        operands[i] = variables_[term[i]];
      }
      continue;
    }
    operands[i] = operand(at, i, rounds, has_clause(term, "takes") ? Demand::All : passed);
    for (const Term& branch : term.statics()) {
      if (is_pattern_branch(branch)) {
        operands[i] = pattern(Occurrence(at, i), branch, operands[i], rounds);
      }
    }
  }
  bind_clauses(at, operands, rounds);
  note(at, rounds, sorts && rows > 0);
  if (term.is(op::Let)) return operands[term.position(op::Let.body)];

  Extent result;
  for (const std::string& name : clause_of(term, "yields")) {
    if (term.op().parameter_index(name) < 0) continue;
    for (const Term& part : term.operands(name)) {
      const Extent& extent = operands[&part - term.children().data()];
      const int count = result.count + extent.count;
      if (!part.is_apply() || part.op().sort->is_items()) result = extent;
      result.count = count;
    }
  }
  if (has_clause(term, "groups")) result.count = rows;
  if (passed != Demand::Few && !is_plain_read(term)) note(at, times + result.count);
  return result;
}

/// A scan that stops at its first match is cheap, unless a key lets few rows match.
Extent GrowthModel::selection(const Occurrence& at, int times, Demand demand) {
  const Term& term = at.term();
  const VariableSet& rows = term.inputs()[0].columns();
  const Searching search =
      searching(predicates_of(term), {.rows = rows, .varying = term.free_variables() - rows});
  const bool stops_early = demand == Demand::Few && !search.is_keyed;
  Extent kept = input(at, 0, times, stops_early ? Demand::Few : Demand::All);
  const int rounds = times + (stops_early ? 0 : kept.count);
  note(at, rounds);
  for (size_t i = term.statics().size(); i < at.first_input(); ++i) {
    operand(at, i, rounds, Demand::Few);
  }
  if (search.is_selective) kept.count = std::max(kept.count - 1, 0);
  return kept;
}

Extent GrowthModel::kept(const Occurrence& at, int times, Demand demand) {
  const Term& term = at.term();
  const bool slides = term.is_any(op::Lookup, op::Running);
  const WindowShape shape =
      slides ? window_shape(term.inputs()[0]) : WindowShape{.bottom = term.inputs().data()};
  const int builds = variety_of(anchors_of(shape), times);
  Extent all = input(at, 0, builds);
  note(at, builds + all.count);
  if (term.is(op::Memo)) return all;
  if (term.is(op::IndexOf)) return input(at, 1, times), Extent{.magnitude = all.count};
  if (term.is(op::Running)) {
    const bool is_prefix =
        shape.kind != WindowShape::Kind::Axis || (*shape.step)[0].text().starts_with("preceding");
    if (term[op::Running.function].text() != "count" && !is_prefix) note(at, times + all.count);
    return {.magnitude = all.count};
  }
  if (term.is(op::Lookup)) bind(term[op::Lookup.name], all.item(), builds + all.count);
  const size_t predicate = term.statics().size();
  const Searching search = searching(term.dependents(), *search_scope(term, predicate));
  const bool fetches = demand == Demand::All && !search.is_selective;
  const bool loops = !search.is_keyed && !is_call(term[predicate], "true", 0);
  const int rounds = times + (fetches || loops ? all.count : 0);
  note(at, std::max(rounds, builds + all.count), search.sorts);
  operand(at, predicate, std::max(rounds, builds + all.count), Demand::Few);
  if (search.is_selective) all.count = std::max(all.count - 1, 0);
  return all;
}

Extent GrowthModel::binary_join(const Occurrence& at, int times) {
  const Term& term = at.term();
  const Term& right_term = term.inputs()[1];
  const bool keeps = right_term.op().has_trait("keeps") && !term.dependents().empty();
  const int left = input(at, 0, times).count;
  const int right = input(at, 1, times, keeps ? Demand::Few : Demand::All).count;
  const VariableSet& columns = right_term.columns();
  const Searching search =
      searching(predicates_of(term),
                {columns, term.free_variables() | term.inputs()[0].columns(), false, true});
  const int partners = search.is_selective ? std::max(right - 1, 0) : right;
  const bool counts =
      std::ranges::any_of(
          term.statics(),
          [](const Term& word) { return word.is_word() && word.text() == "count"; }) ||
      (at.parent() != nullptr && has_clause(at.parent()->term(), "groups") &&
       at.parent()->term().statics().size() > 1 && at.parent()->term()[1].text() == "count");
  const bool gives_pairs = has_clause(term, "joins") || has_clause(term, "outer-joins") ||
                           clause_of(term, "yields").size() > 1;
  const bool visits = !search.is_keyed || (!counts && !has_clause(term, "selects"));
  const int rounds = times + std::max(left + (visits ? partners : 0), keeps ? 0 : right);
  note(at, rounds, search.sorts);
  const Extent member = dependents(at, rounds);
  const bool makes_total = std::ranges::any_of(term.statics(), [](const Term& word) {
    return word.is_word() && find_builtin(word.text(), 1) != nullptr;
  });
  for (const Term& name : term.statics()) {
    if (!name.is_variable()) continue;
    Extent group = member;
    group.count = has_clause(term, "collects") && !makes_total ? partners + member.count : 0;
    bind(name, group, times + left);
  }
  const bool is_grouped = at.parent() != nullptr && has_clause(at.parent()->term(), "groups") &&
                          has_clause(term, "outer-joins");
  return {.count = gives_pairs && !is_grouped ? left + partners : left};
}

/// Any number of inputs, each in a loop over those before it. One that is stored can have an index.
Extent GrowthModel::nested_inputs(const Occurrence& at, int times) {
  const Term& term = at.term();
  int rows = 0;
  VariableSet earlier;
  for (size_t i = 0; i < term.inputs().size(); ++i) {
    const Term& next = term.inputs()[i];
    const bool is_stored = next.op().name == "Stored";
    const int count = input(at, i, times + (is_stored ? 0 : rows)).count;
    const Searching search = searching(predicates_of(term), join_scope(earlier, next.columns()));
    const int partners = search.is_selective ? std::max(count - 1, 0) : count;
    note(at, times + rows + (is_stored ? partners : count), is_stored && search.sorts);
    rows += partners;
    earlier = earlier | next.columns();
  }
  dependents(at, times + rows);
  return {.count = rows};
}

}  // namespace xqopt::eval
