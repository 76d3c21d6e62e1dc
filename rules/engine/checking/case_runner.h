#pragma once

#include <map>
#include <set>

#include "rules/engine/checking/case_file.h"
#include "rules/engine/rewriting/optimizer.h"

namespace xqopt::check {

struct CaseVerdict {
  std::vector<std::string> failures;  ///< Each of one or more whole lines.
  /// What would be failures, were the case not written against an older edition of the shipped
  /// rules. There are none beside failures.
  std::vector<std::string> outdated;
  std::vector<Edit> edits;  ///< Only when updating.
  /// It uses shipped rules, and names an older edition of them.
  bool is_of_older_edition = false;
};

/// Runs regression cases, and keeps track of the rules that they exercise.
class CaseRunner {
 public:
  /// With `update`, a plan that is not as expected is an edit and no failure, and so are outdated
  /// lists of rules.
  explicit CaseRunner(bool update, TypoPolicy typos = {})
      : update_(update), typos_(std::move(typos)) {}

  CaseVerdict run(const Case& one);
  /// Loads the rules of a case, once for all cases that have them. Throws their errors.
  const RuleSet& rules_of(const Case& one);

  /// Of the rules that some case has loaded from a file, those that no case has fired.
  std::vector<RulePtr> never_fired() const;
  /// Those with a guard for which no case has a near miss: it lists the rule under `never`, and the
  /// rule's left side matches somewhere.
  std::vector<RulePtr> without_near_miss() const;

 private:
  void run_checks(const Case& one, CaseVerdict& verdict);
  void check_firings(const Case& one, const RuleSet& rules, const Plan& start,
                     const std::vector<Firing>& firings, CaseVerdict& verdict);
  void check_listed(const Case& one, std::string_view key, const RuleSet& rules,
                    const std::function<std::string(const RulePtr&)>& fault_of,
                    CaseVerdict& verdict) const;
  void check_plan(const Section& expected, const Plan& plan, CaseVerdict& verdict) const;
  void check_result(const Case& one, const Plan& reference, const Plan& plan,
                    CaseVerdict& verdict) const;

  bool update_;
  TypoPolicy typos_;
  std::map<std::string, RuleSet> rule_sets_;
  // Rules are known by their origin, since each algebra loads the shared ones anew.
  std::map<std::string, RulePtr> loaded_;
  std::set<std::string> fired_;
  std::set<std::string> nearly_fired_;
};

/// The edits that record the current edition in a file that is updated. `verdicts` has one for each
/// of its cases, or none where a case was not run. A case that was not run, failed or is still
/// outdated keeps its edition.
std::vector<Edit> raise_edition(const CaseFile& file,
                                const std::vector<std::optional<CaseVerdict>>& verdicts);

}  // namespace xqopt::check
