#include "rules/engine/ordering/loop_clauses.h"

#include <algorithm>

#include "algebra/facts/table_facts.h"
#include "algebra/rel/rel.sig.h"
#include "algebra/rel/shapes.h"
#include "runtime/base/stack.h"

namespace xqopt::ordering {
namespace {

namespace tables = rel::op;

/// The parameter that lists the columns by which an operator pairs, groups or keeps rows; or -1.
int key_parameter(const Term& term) {
  for (const std::string_view name : {"keys", "partition", "keep"}) {
    const int parameter = term.op().parameter_index(name);
    if (parameter >= 0 && term.op().parameters[parameter].group == Group::Static) return parameter;
  }
  return -1;
}

VariableSet variables_in(Term::Span names) {
  return VariableSet(std::vector(names.begin(), names.end()));
}

VariableSet listed_keys(const Term& term) {
  const int parameter = key_parameter(term);
  return parameter < 0 ? VariableSet() : variables_in(operands_of(term, parameter));
}

/// The operators above a loop list its keys.
VariableSet keys_of_bottom(const std::vector<Term>& spine) {
  const auto keyed = std::find_if(spine.begin() + 1, spine.end(),
                                  [](const Term& term) { return key_parameter(term) >= 0; });
  return keyed == spine.end() ? VariableSet() : listed_keys(*keyed) & spine[0].columns();
}

bool pairs_rows(const Term& term) {
  return term.is_any(tables::Cross, tables::Join, tables::ThetaJoin);
}

bool numbers_iterations(const Term& table, const Loop& loop) {
  return table.is_any(tables::RowNumber, tables::Rank) && !listed_keys(table).includes(loop.keys) &&
         !loop.table.columns().contains(table.operand(param::name));
}

/// Whether the operator itself raises no error on any row.
bool is_total(const Occurrence& occurrence) {
  const Term& term = occurrence.term();
  if (term.is_any(tables::Attach, tables::Rename, tables::DocAccess, tables::Project,
                  tables::Distinct, tables::RowNumber, tables::Union, tables::Difference,
                  tables::Cross, tables::Join, tables::SemiJoin, tables::Content)) {
    return true;
  }
  if (term.dependents().size() != 1) return false;
  const Facts& operand = occurrence.child(term.statics().size());
  if (operand.may_fail || operand.opens_input) return false;
  if (term.is_any(tables::StepJoin, tables::GuideStepJoin)) return operand.items.only(kinds::kNode);
  if (term.is(tables::Select)) return operand.items.has_truth_value();
  return term.is_any(tables::Compute, tables::Aggregate) && operand.count().at_most_one();
}

}  // namespace

bool Clause::is_filter() const {
  return result.table.is_any(tables::Select, tables::SemiJoin, tables::Difference);
}

/// Checks that the operators from a loop up to some table treat each iteration on its own.
class LoopClauses::Reader {
 public:
  explicit Reader(const LoopClauses& all)
      : all_(all), columns_(all.before(all.clauses_.size()).table.columns()) {}

  /// A table's level is the number of the last loop that it was made from, or one of these.
  static constexpr int kNoLoop = -1;
  static constexpr int kMixesIterations = -2;

  int level(const Term& term);

  Clause clause;

 private:
  int level_of_operator(const Term& term, const std::vector<int>& inputs);
  void note_operands(const Term& term);
  void note_foreign(const Term& term);
  const VariableSet& keys_at(int level) const { return all_.before(level).keys; }

  const LoopClauses& all_;
  const VariableSet& columns_;
  std::unordered_map<Term, int> levels_;
};

int LoopClauses::Reader::level(const Term& term) {
  if (const auto loop = all_.levels_.find(term); loop != all_.levels_.end()) {
    return static_cast<int>(loop->second);
  }
  if (term.id() < all_.start_.table.id()) return kNoLoop;  // It was made before any loop.
  if (const auto known = levels_.find(term); known != levels_.end()) return known->second;
  check_stack();
  std::vector<int> inputs;
  for (const Term& input : term.inputs()) inputs.push_back(level(input));
  if (std::ranges::count(inputs, kMixesIterations) > 0) return levels_[term] = kMixesIterations;
  if (std::ranges::count(inputs, kNoLoop) == std::ssize(inputs)) return levels_[term] = kNoLoop;
  for (size_t i = 0; i < inputs.size(); ++i) {
    if (inputs[i] == kNoLoop) note_foreign(term.inputs()[i]);
  }
  note_operands(term);
  return levels_[term] = level_of_operator(term, inputs);
}

int LoopClauses::Reader::level_of_operator(const Term& term, const std::vector<int>& inputs) {
  if (term.op().expand) return kMixesIterations;
  for (size_t i = 0; i < term.statics().size(); ++i) {
    if (parameter_of(term, i).sort->is_binder() && columns_.contains(term[i])) {
      return kMixesIterations;
    }
  }
  const auto [lowest, highest] = std::ranges::minmax(inputs);
  const VariableSet listed = listed_keys(term);
  if (pairs_rows(term) || term.is_any(tables::SemiJoin, tables::Difference)) {
    if (!pairs_rows(term) && inputs[0] != highest) return kMixesIterations;
    if (lowest != kNoLoop) return listed.includes(keys_at(lowest)) ? highest : kMixesIterations;
    clause.reads = clause.reads | (listed & columns_);
    const VariableSet& foreign = term.inputs()[inputs[0] == kNoLoop ? 0 : 1].columns();
    return pairs_rows(term) && !listed.includes(foreign & columns_) ? kMixesIterations : highest;
  }
  if (inputs[0] != highest || (term.is(tables::Union) && lowest != highest)) {
    return kMixesIterations;
  }
  return key_parameter(term) < 0 || listed.includes(keys_at(highest)) ? highest : kMixesIterations;
}

void LoopClauses::Reader::note_operands(const Term& term) {
  const Occurrence occurrence(all_.analysis_, term);
  clause.may_fail |= !is_total(occurrence);
  clause.constructs |= term.op().has_trait("constructs");
  for (size_t i = 0; i < occurrence.first_input(); ++i) {
    const Parameter& parameter = parameter_of(term, i);
    // An iteration has one value in each column of the loop, so these lists do not depend on them.
    if (parameter.name == "order" ||
        &parameter - term.op().parameters.data() == key_parameter(term)) {
      continue;
    }
    clause.reads = clause.reads | (term[i].free_variables() & columns_);
    clause.constructs |= i >= term.statics().size() && occurrence.child(i).constructs;
  }
}

/// Of an input that was not made from the loop.
void LoopClauses::Reader::note_foreign(const Term& term) {
  if (term.is(tables::Content)) clause.reads = clause.reads | (listed_keys(term) & columns_);
  const Occurrence occurrence(all_.analysis_, term);
  clause.may_fail |= occurrence.facts().may_fail;
  for_each_occurrence(occurrence, [&](const Occurrence& below) {
    clause.may_fail |= below.facts().is_input && !all_.opened_.contains(below.term());
    return below.facts().opens_input && !below.facts().is_input;
  });
}

/// Puts the operators of a clause on another loop.
class LoopClauses::Mover {
 public:
  Mover(const LoopClauses& all, size_t clause, const Loop& loop)
      : all_(all),
        clause_(clause),
        old_columns_(all.before(clause).table.columns()),
        loop_(loop),
        gone_(old_columns_ - loop.table.columns()),
        come_(loop.table.columns() - old_columns_) {}

  Term moved(const Term& term);

  bool clashes = false;

 private:
  std::vector<Term> moved_list(const Term& term, int parameter, bool is_keyed) const;

  const LoopClauses& all_;
  size_t clause_;
  const VariableSet& old_columns_;
  const Loop& loop_;
  VariableSet gone_;
  VariableSet come_;
  std::unordered_map<Term, Term> moved_;  // No term for one that was not made from a loop.
};

std::vector<Term> LoopClauses::Mover::moved_list(const Term& term, int parameter,
                                                 bool is_keyed) const {
  std::vector<Term> names;
  std::ranges::copy_if(operands_of(term, parameter), std::back_inserter(names),
                       [&](const Term& name) { return !gone_.contains(name); });
  if (!is_keyed) return names;
  const bool keeps_all =
      term.op().parameters[parameter].name == "keep" && listed_keys(term).includes(old_columns_);
  const VariableSet& wanted = keeps_all ? loop_.table.columns() : loop_.keys;
  std::ranges::copy((wanted - VariableSet(names)).by_name(), std::back_inserter(names));
  return names;
}

Term LoopClauses::Mover::moved(const Term& term) {
  const auto loop = all_.levels_.find(term);
  if (loop != all_.levels_.end() && loop->second <= clause_) return loop_.table;
  if (term.id() < all_.start_.table.id()) return {};
  if (const auto known = moved_.find(term); known != moved_.end()) return known->second;
  check_stack();
  std::array<std::vector<Term>, 3> operands;
  std::vector<Term>& inputs = operands[static_cast<int>(Group::Input)];
  for (const Term& input : term.inputs()) inputs.push_back(moved(input));
  const auto foreign = std::ranges::count(inputs, Term());
  if (foreign == std::ssize(inputs)) return moved_[term] = Term();
  for (size_t i = 0; i < inputs.size(); ++i) {
    if (inputs[i]) continue;
    inputs[i] = term.inputs()[i];
    clashes |= inputs[i].columns().intersects(come_);
  }
  const bool joins_foreign = foreign > 0 && term.op().parameter_index("loop") < 0;
  for (int i = 0; i < std::ssize(term.op().parameters); ++i) {
    const Parameter& parameter = term.op().parameters[i];
    if (parameter.group == Group::Input) continue;
    std::vector<Term>& group = operands[static_cast<int>(parameter.group)];
    if (i == key_parameter(term) || parameter.name == "order") {
      std::ranges::copy(moved_list(term, i, i == key_parameter(term) && !joins_foreign),
                        std::back_inserter(group));
      continue;
    }
    for (const Term& operand : operands_of(term, i)) {
      clashes |= operand.free_variables().intersects(come_ | gone_);
      group.push_back(operand);
    }
  }
  return moved_[term] = Term::apply(term.op(), operands[0], operands[1], inputs);
}

LoopClauses::LoopClauses(Analysis& analysis, const Term& top, const std::unordered_set<Term>& ends)
    : analysis_(analysis), spine_{top} {
  while (!spine_.back().inputs().empty() && !ends.contains(spine_.back())) {
    spine_.push_back(Term(spine_.back().inputs()[0]));
  }
  std::ranges::reverse(spine_);
  for (size_t at = 0; at < spine_.size(); ++at) {
    const Term& table = spine_[at];
    const Occurrence occurrence(analysis, table);
    const Facts& facts = occurrence.facts();
    if (facts.count().at_most_one()) {
      restart({table, {}});
      if (table.is(tables::DocLookup) && occurrence.input(0).count().least == 1) {
        opened_.insert(table[tables::DocLookup.source]);
        if (table[tables::DocLookup.source].is(op::Root)) {
          opened_.insert(table[tables::DocLookup.source][0]);
        }
      }
      continue;
    }
    if (const size_t next = start_.table ? add_clause(at) : 0; next != 0) {
      at = next;
    } else if (table.is(tables::RowNumber) || at == 0) {
      const VariableSet keys = at > 0 ? variables_in(table.statics()) : keys_of_bottom(spine_);
      restart(has_key(facts, keys) ? Loop{table, keys} : Loop());
    }
  }
  if (!clauses_.empty() && clauses_.back().result.table != top) end_run();
}

void LoopClauses::end_run() {
  // Above the last condition, there is nothing to order.
  const auto last = std::find_if(clauses_.rbegin(), clauses_.rend(),
                                 [](const Clause& clause) { return clause.is_filter(); });
  if (last != clauses_.rend() && last->result.keys.size() >= start_.keys.size() + 2) {
    lower_join_ = last->result.table;
  }
}

void LoopClauses::restart(const Loop& loop) {
  end_run();
  start_ = loop;
  clauses_.clear();
  levels_.clear();
  // A loop of one iteration stays below all inputs, so it is no loop to take the place of.
  if (!loop.keys.empty()) levels_[loop.table] = 0;
}

/// Adds the shortest clause that begins at `spine_[from]`, and says where it ends; else 0.
size_t LoopClauses::add_clause(size_t from) {
  const Loop before = this->before(clauses_.size());
  if (from == 0 || spine_[from - 1] != before.table) return 0;
  // Nothing moves below such a clause, so before the loops it is better taken as part of an input.
  if (before.keys.size() >= start_.keys.size() + 2 && numbers_iterations(spine_[from], before)) {
    clauses_.push_back({.result = {spine_[from], before.keys}, .numbers_iterations = true});
    levels_[spine_[from]] = clauses_.size();
    return from;
  }
  Reader reader(*this);
  for (size_t at = from; at < spine_.size(); ++at) {
    const Term& table = spine_[at];
    if (reader.level(table) == Reader::kMixesIterations) return 0;
    const Occurrence occurrence(analysis_, table);
    reader.clause.changes_rows |=
        !table.is_any(tables::Attach, tables::Rename, tables::Compute, tables::Convert,
                      tables::DocAccess, tables::Aggregate, tables::Twig);
    VariableSet keys = before.keys;
    if (table.is(tables::RowNumber) && !has_key(occurrence.facts(), keys)) {
      keys = keys | VariableSet::of(table[tables::RowNumber.name]);
    }
    if (!table.columns().includes(before.table.columns())) {
      if (before.keys.empty() && table.is(tables::RowNumber)) return 0;
      continue;
    }
    if (!has_key(occurrence.facts(), keys)) continue;
    reader.clause.result = {table, keys};
    clauses_.push_back(std::move(reader.clause));
    levels_[table] = clauses_.size();
    return at;
  }
  return 0;
}

std::optional<Loop> LoopClauses::applied(size_t clause, const Loop& loop) const {
  const Loop& old = before(clause);
  const Loop& result = clauses_[clause].result;
  if (loop.table == old.table) return result;
  if (clauses_[clause].numbers_iterations) {
    return Loop{result.table.with_operand(param::input, loop.table), loop.keys};
  }
  if (old.keys.empty() || !loop.table.columns().includes(clauses_[clause].reads)) {
    return std::nullopt;
  }
  Mover mover(*this, clause, loop);
  const Term table = mover.moved(result.table);
  if (mover.clashes || !table.columns().includes(loop.table.columns())) return std::nullopt;
  return Loop{table, loop.keys | (result.keys - old.keys)};
}

}  // namespace xqopt::ordering
