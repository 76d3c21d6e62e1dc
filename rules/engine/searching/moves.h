#pragma once

#include "rules/engine/rewriting/optimizer.h"
#include "rules/engine/rewriting/rule_index.h"

namespace xqopt::search {

/// The firings that the rules of the `search` phases offer in a plan. Where the Optimizer takes the
/// first match of the first rule, this gives every match of every rule at every place.
class Moves {
 public:
  explicit Moves(const RuleSet& rules);

  /// Calls `take` for each, until it returns false. The firings have no numbers. Throws an Error
  /// for one that does not fit where it stands.
  void for_each(const Plan& plan, const std::function<bool(Firing)>& take);

 private:
  struct Walk;

  bool offer_below(Walk& walk, const Occurrence& occurrence) const;
  bool offer_at(Walk& walk, const Occurrence& occurrence) const;

  std::vector<std::string> phases_;  // Of each rule.
  std::vector<RulePtr> rules_;
  std::optional<RuleIndex> index_;
  Analysis analysis_;
};

}  // namespace xqopt::search
