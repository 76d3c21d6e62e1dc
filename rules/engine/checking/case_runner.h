#pragma once

#include <map>
#include <set>

#include "rules/engine/checking/case_file.h"
#include "rules/engine/rewriting/optimizer.h"

namespace xqopt::check {

struct CaseVerdict {
  std::vector<std::string> failures;  ///< Each of one or more whole lines.
  std::vector<Edit> edits;            ///< Only when updating.
};

/// Runs regression cases, and keeps track of the rules that they exercise.
class CaseRunner {
 public:
  /// With `update`, a plan that is not as expected is an edit and no failure.
  explicit CaseRunner(bool update) : update_(update) {}

  CaseVerdict run(const Case& one);

  /// Of the rules that some case has loaded from a file, those that no case has fired.
  std::vector<RulePtr> never_fired() const;
  /// Those with a guard for which no case has a near miss: it lists the rule under `never`, and the
  /// rule's left side matches somewhere.
  std::vector<RulePtr> without_near_miss() const;

 private:
  const RuleSet& rules_of(const Case& one);
  void run_checks(const Case& one, CaseVerdict& verdict);
  void check_firings(const Case& one, const RuleSet& rules, const Plan& start,
                     const std::vector<Firing>& firings, CaseVerdict& verdict);
  void check_plan(const Section& expected, const Plan& plan, CaseVerdict& verdict) const;
  void check_result(const Case& one, const Plan& reference, const Plan& plan,
                    CaseVerdict& verdict) const;

  bool update_;
  std::map<std::string, RuleSet> rule_sets_;
  // Rules are known by their origin, since each algebra loads the shared ones anew.
  std::map<std::string, RulePtr> loaded_;
  std::set<std::string> fired_;
  std::set<std::string> nearly_fired_;
};

}  // namespace xqopt::check
