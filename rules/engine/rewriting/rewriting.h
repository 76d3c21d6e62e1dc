#pragma once

#include "rules/engine/rewriting/growth_watch.h"
#include "rules/engine/rewriting/normal_forms.h"
#include "rules/engine/rewriting/optimizer.h"
#include "rules/engine/rewriting/rule_index.h"

namespace xqopt {

/// One run of the optimizer, as the walks over a plan see it: it tries the current phase's rules at
/// an occurrence, and checks, counts and budgets each firing.
class Rewriting {
 public:
  /// Gives the whole plan, with a term put in where a rule has fired.
  using WholePlan = std::function<Term(const Term&)>;

  Rewriting(const Plan& plan, const Inference& inference, const RewriteOptions& options);

  void begin_phase(const Phase& phase, const RuleIndex& index);
  const Phase& phase() const { return *phase_; }
  Analysis& analysis() { return analysis_; }
  /// What the current phase is known to leave unchanged.
  NormalForms& normal_forms() { return state_->normal_forms; }

  /// What the first rule that applies makes of the term at `occurrence`, or no term. `whole_plan`
  /// is called only if somebody wants to see the plan.
  Term fire(const Occurrence& occurrence, const WholePlan& whole_plan) {
    return index_->has_rules_for(occurrence.term()) && !stopped()
               ? try_rules(occurrence, whole_plan)
               : Term();
  }

  /// Lets a rebuilt term keep its place in the query.
  void inherit_place(const Term& term, const Term& origin) {
    plan_.places->inherit(term, origin);
    if (is_dag_) kept_.push_back(term);
  }

  bool is_dag() const { return is_dag_; }
  /// Holds a DAG to its budgets. The size of a tree is followed without being told.
  void measure_dag(const Term& root);

  bool stopped() const { return log_.size() >= stop_after_; }
  /// The rules fired so far, in order.
  const std::vector<const Rule*>& log() const { return log_; }
  std::map<std::string, RuleStatistics> statistics() const;

 private:
  struct PhaseState {
    NormalForms normal_forms;
    std::vector<RuleStatistics> statistics;  // For each of its rules.
  };

  Term try_rules(const Occurrence& occurrence, const WholePlan& whole_plan);
  Term attempt(size_t number, const Occurrence& occurrence, const WholePlan& whole_plan);
  void record(const RulePtr& rule, const Term& before, const Term& after);
  void note_plan_size(size_t operators);

  const Plan& plan_;
  const RewriteOptions& options_;
  Analysis analysis_;
  NameSupply names_;
  const Phase* phase_ = nullptr;
  const RuleIndex* index_ = nullptr;
  PhaseState* state_ = nullptr;
  bool is_dag_;
  int64_t plan_size_;
  size_t stop_after_;
  size_t most_firings_;
  size_t largest_plan_;
  std::optional<GrowthWatch> growth_;
  std::vector<const Rule*> log_;
  /// A DAG is walked in the order of ids, which must not depend on who else keeps a term alive.
  std::vector<Term> kept_;
  std::unordered_map<const Phase*, PhaseState> states_;
};

/// Notices when rewriting one occurrence comes back to a term that it has had before.
class LoopWatch {
 public:
  /// Throws a LimitError that names the rules fired since `term` was last seen.
  void see(const Term& term, std::span<const Rule* const> log);
  bool is_new() const { return seen_.empty(); }

 private:
  std::vector<std::pair<Term, size_t>> seen_;
  size_t changes_ = 0;
};

/// Throws a LimitError for a spent budget, naming the rules that the log ends by repeating, or
/// else those that have lately fired most.
[[noreturn]] void report_budget(const std::string& what, const std::vector<const Rule*>& log);

/// Applies the current phase to a plan, taking each occurrence of a shared subterm on its own.
Term rewrite_tree(Rewriting& rewriting, const Term& root);
/// The same for an algebra with the clause `dag`: a shared subterm is rewritten once for all its
/// parents. Rules know nothing there of the variables that a matched term does not bind.
Term rewrite_dag(Rewriting& rewriting, const Term& root);

}  // namespace xqopt
