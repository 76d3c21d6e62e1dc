#pragma once

#include "rules/engine/checking/corpus.h"
#include "rules/engine/checking/rule_variants.h"
#include "runtime/base/error.h"

namespace xqopt::check {

/// One firing in a whole plan.
struct Step {
  Term before;
  Term after;
  Term root;                   ///< The plan afterwards.
  std::optional<Error> fault;  ///< Instead of all that, if the engine rejects the firing.
};

/// Fires one rule once.
class Trigger {
 public:
  Trigger(Rule rule, const std::shared_ptr<const Signature>& signature, Analysis& analysis);

  const std::shared_ptr<const Signature>& signature() const { return signature_; }

  /// At the instance's target. In a DAG the engine chooses the place, since it alone knows what a
  /// shared subplan means to all its readers.
  std::optional<Step> fire(const Instance& instance, Miss* miss = nullptr) const;
  /// Whether `test` holds for a firing at some place in `root`.
  bool any(const Term& root, const std::function<bool(const Instance&, const Step&)>& test) const;

 private:
  std::optional<Step> fire_in_dag(const Term& root) const;

  RulePtr rule_;
  std::shared_ptr<const Signature> signature_;
  Analysis& analysis_;
  LeftSide left_;
  std::vector<Optimizer> walks_;  // For a DAG: bottom-up and top-down.
};

}  // namespace xqopt::check
