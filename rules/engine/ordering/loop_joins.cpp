#include "rules/engine/ordering/loop_joins.h"

#include <algorithm>
#include <set>

#include "algebra/cost/guess.h"
#include "algebra/rel/rel.sig.h"
#include "algebra/term/printer.h"
#include "rules/engine/ordering/edge_estimates.h"
#include "rules/engine/ordering/loop_clauses.h"
#include "rules/engine/rewriting/planning.h"

namespace xqopt::ordering {
namespace {

using Inputs = std::set<size_t>;

/// A comparison between two inputs, as a join that can be sampled.
struct ValueJoin {
  Term join;
  Term condition;  ///< With the paths written out, for a picture.
};

/// `filter` as a join of the two tables, if it compares the values at the ends of two paths.
std::optional<ValueJoin> as_value_join(const Term& filter, const Term& loop,
                                       std::array<Term, 2> sides) {
  const Term& test = filter.is(rel::op::SemiJoin) ? filter[rel::op::SemiJoin.right] : filter;
  if (!test.is(rel::op::Select) || !test[0].is(op::Compare)) return std::nullopt;
  std::vector<Term> steps;
  for (Term at = test.inputs()[0]; at != loop; at = Term(at.inputs()[0])) {
    if (!at.is_any(rel::op::StepJoin, rel::op::DocAccess)) return std::nullopt;
    steps.insert(steps.begin(), at);
  }
  std::unordered_map<Term, Term> paths;
  const auto path_to = [&](const Term& name) { return paths.contains(name) ? paths[name] : name; };
  for (const Term& step : steps) {
    const Term& from = step.dependents()[0];
    Term& side = sides[sides[0].columns().contains(from) ? 0 : 1];
    side = step.with_operand(param::input, side);
    paths[step[0]] =
        step.is(rel::op::DocAccess) ? path_to(from) : op::Step(step[1], step[2], path_to(from));
  }
  const Term& comparison = test[0];
  const Term& one = comparison[op::Compare.left];
  const Term& other = comparison[op::Compare.right];
  if (!one.is_variable() || !other.is_variable()) return std::nullopt;
  if (!sides[0].columns().contains(one)) std::swap(sides[0], sides[1]);
  if (!sides[0].columns().contains(one) || !sides[1].columns().contains(other)) return std::nullopt;
  return ValueJoin{
      rel::op::ThetaJoin(comparison[0], std::vector<Term>(), one, other, sides[0], sides[1]),
      op::Compare(comparison[0], path_to(one), path_to(other))};
}

Loop product_of(const Loop& left, const Loop& right) {
  return {rel::op::Cross(left.table, right.table), left.keys | right.keys};
}

class LoopJoins {
 public:
  LoopJoins(const Occurrence& place, const LoopClauses& all) : all_(all), estimates_(place) {}

  Term reordered();

 private:
  /// A clause that reads several inputs.
  struct Link {
    size_t clause;
    Inputs inputs;
    double found_by_index = 1;
  };

  bool sort_clauses();
  Inputs inputs_read(const Clause& clause) const;
  void add_edge(Link& link);
  bool apply(size_t clause, Loop& loop) const;
  Term built(const JoinOrder& order) const;

  const LoopClauses& all_;
  GraphEstimates estimates_;
  std::vector<Loop> inputs_;  // Each with the clauses that read nothing else.
  std::vector<std::string> names_;
  std::vector<Link> links_;
  std::vector<size_t> on_top_;                      // The clauses that stay above all joins.
  std::unordered_map<Term, Inputs> inputs_behind_;  // For each column.
  JoinChoice choice_;
};

bool LoopJoins::apply(size_t clause, Loop& loop) const {
  const std::optional<Loop> next = all_.applied(clause, loop);
  if (next) loop = *next;
  return next.has_value();
}

Inputs LoopJoins::inputs_read(const Clause& clause) const {
  Inputs read;
  for (const Term& column : clause.reads) {
    const auto behind = inputs_behind_.find(column);
    if (behind != inputs_behind_.end()) read.insert(behind->second.begin(), behind->second.end());
  }
  return read;
}

std::string name_of_loop(const Term& table) {
  return table.is(rel::op::RowNumber) && !table.dependents().empty()
             ? to_line(table.dependents().back())
             : "outer loop";
}

bool LoopJoins::sort_clauses() {
  const std::vector<Clause>& clauses = all_.clauses();
  const bool starts_with_input = !all_.start().keys.empty();
  const Loop base = starts_with_input ? Loop{rel::op::Unit(), {}} : all_.start();
  if (starts_with_input) {
    inputs_.push_back(all_.start());
    names_.push_back(name_of_loop(all_.start().table));
    for (const Term& column : all_.start().table.columns()) inputs_behind_[column] = {0};
  }
  size_t end = clauses.size();
  while (end > 0 && !clauses[end - 1].is_filter()) --end;
  VariableSet made_on_top;
  bool has_met_link = false;
  bool is_past_numbering = false;
  for (size_t i = 0; i < clauses.size(); ++i) {
    const Clause& clause = clauses[i];
    const VariableSet added = clause.result.table.columns() - all_.before(i).table.columns();
    // A product drops the errors of one side if the other is empty. But a clause on several inputs
    // may keep a row from a later one that would fail on it.
    is_past_numbering |= clause.numbers_iterations;
    if (i >= end || is_past_numbering || clause.constructs || (clause.may_fail && has_met_link) ||
        clause.reads.intersects(made_on_top)) {
      on_top_.push_back(i);
      made_on_top = made_on_top | added;
      has_met_link |= clause.changes_rows;
      continue;
    }
    Inputs read = inputs_read(clause);
    if (read.empty() && (inputs_.empty() || clause.result.keys != all_.before(i).keys)) {
      read = {inputs_.size()};
      inputs_.push_back(base);
      names_.push_back(name_of_loop(clause.result.table));
    }
    if (read.empty()) read = {0};
    for (const Term& column : added) inputs_behind_[column] = read;
    if (read.size() > 1) {
      links_.push_back({i, read});
      has_met_link |= clause.changes_rows;
    } else if (!apply(i, inputs_[*read.begin()])) {
      return false;
    }
  }
  return inputs_.size() >= 3 && inputs_.size() <= kMostInputs && !links_.empty();
}

void LoopJoins::add_edge(Link& link) {
  const Term& filter = all_.clauses()[link.clause].result.table;
  if (link.inputs.size() != 2 || !all_.clauses()[link.clause].is_filter()) return;
  const size_t one = *link.inputs.begin();
  const size_t other = *link.inputs.rbegin();
  JoinEdge& edge = edge_between(choice_.graph, one, other);
  const double left = choice_.graph[one].rows;
  const double right = choice_.graph[other].rows;
  const std::optional<ValueJoin> by_value = as_value_join(
      filter, all_.before(link.clause).table, {inputs_[one].table, inputs_[other].table});
  if (!by_value) {
    Loop pairs = product_of(inputs_[one], inputs_[other]);
    edge.conditions.push_back(Term::word("a condition"));
    if (!apply(link.clause, pairs)) return;
    edge.selectivity *= std::min(1.0, estimates_.rows(pairs.table) / (left * right));
    return;
  }
  const bool is_equality = cost::is_equality(by_value->join[0]);
  const double share = estimates_.selectivity(by_value->join, left, right, is_equality);
  edge.conditions.push_back(by_value->condition);
  edge.selectivity *= share;
  edge.has_equality |= is_equality;
  if (by_value->join[0].text() != "!=" && by_value->join[0].text() != "ne") {
    link.found_by_index = share;
    edge.found_by_index = std::min(edge.found_by_index, share);
  }
}

Term LoopJoins::built(const JoinOrder& order) const {
  const std::vector<std::vector<size_t>> below = inputs_below(order);
  std::vector<Loop> parts = inputs_;
  std::vector<Link> open = links_;
  for (const auto& [left, right] : order.joins) {
    const Inputs met(below[parts.size()].begin(), below[parts.size()].end());
    const auto due = std::ranges::stable_partition(
        open, [&](const Link& link) { return !std::ranges::includes(met, link.inputs); });
    // Only the first condition on a product becomes a join.
    if (const auto best = std::ranges::min_element(due, {}, &Link::found_by_index);
        best != due.end()) {
      std::rotate(due.begin(), best, best + 1);
    }
    Loop loop = product_of(parts[left], parts[right]);
    for (const Link& link : due) {
      if (!apply(link.clause, loop)) return {};
    }
    open.erase(due.begin(), due.end());
    parts.push_back(std::move(loop));
  }
  for (const size_t clause : on_top_) {
    if (!apply(clause, parts.back())) return {};
  }
  return parts.back().table;
}

Term LoopJoins::reordered() {
  if (!sort_clauses()) return {};
  for (size_t i = 0; i < inputs_.size(); ++i) {
    add_vertex({inputs_[i].table, names_[i], estimates_.rows(inputs_[i].table)}, choice_.graph);
    if (i > 0) choice_.order.joins.push_back({i == 1 ? 0 : inputs_.size() + i - 2, i});
  }
  for (Link& link : links_) add_edge(link);
  const Term& any = inputs_[0].table;
  const Term name = Term::variable("x");
  const JoinCosts costs{
      priced_like(rel::op::ThetaJoin(Term::word("="), std::vector<Term>(), name, name, any, any)),
      priced_like(rel::op::Cross(any, any))};
  choice_.is_sampled = estimates_.is_sampled();
  choice_.order = choose_order(choice_.graph, choice_.order, costs, choice_.is_sampled);
  Term table = built(choice_.order);
  if (table) Planning::current().report(std::move(choice_));
  return table;
}

}  // namespace

Term reordered_loop(const Occurrence& loop) {
  std::unordered_set<Term>& passed = Planning::current().passed_over;
  const Term& top = loop.term();
  if (sort_name(top) != "table" || passed.contains(top)) return {};
  const LoopClauses all(loop.analysis(), top, passed);
  if (!all.clauses().empty() && all.clauses().back().result.table == top) {
    if (Term table = LoopJoins(loop, all).reordered()) return table;
  }
  // So that the way down is not read again from each table on it.
  for (auto table = all.spine().rbegin(); table != all.spine().rend(); ++table) {
    if (*table == all.lower_join()) break;
    passed.insert(*table);
  }
  return {};
}

}  // namespace xqopt::ordering
