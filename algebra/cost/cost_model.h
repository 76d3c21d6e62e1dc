#pragma once

#include "algebra/cost/formula.h"
#include "algebra/cost/statistics.h"
#include "algebra/term/plan.h"

// What a plan is expected to cost.
//
//     Statistics statistics(context);
//     CostModel model(statistics, rules.costs);
//     if (model.cost(one_plan) < model.cost(another)) ...

namespace xqopt::cost {

/// Of one term, summed over all its occurrences.
struct OperatorEstimate {
  double calls = 0;
  double rows = 0;
  double own_cost = 0;  ///< Without its operands.
};

struct PlanEstimate {
  double cost = 0;  ///< The sum of the operators' own costs.
  /// Variables, literals and an operator that runs fused into its parent have no entry.
  std::unordered_map<Term, OperatorEstimate> operators;
};

class CostModel {
 public:
  /// Formulas that take the place of those in the signature, as RuleSet::costs has them.
  using Replacements = std::map<const Operator*, SourceRange>;

  /// `statistics` must outlast the model. Several models may share it.
  explicit CostModel(Statistics& statistics, Replacements replacements = {})
      : statistics_(statistics), replacements_(std::move(replacements)) {}

  PlanEstimate estimate(const Plan& plan);
  double cost(const Plan& plan) { return estimate(plan).cost; }
  /// Of one evaluation of a term, where it stands.
  PlanEstimate estimate(const Signature& signature, const Occurrence& occurrence);

  const Formula& formula(const Operator& op);
  Statistics& statistics() const { return statistics_; }

 private:
  /// An operator that is defined by others and has no formula costs what they cost.
  bool is_transparent(const Term& term) const;
  PlanEstimate priced(const Forecasts& forecasts);

  Statistics& statistics_;
  Replacements replacements_;
  std::map<OperatorPtr, Formula> formulas_;
  std::map<std::string, Analysis> analyses_;  // By algebra.
};

}  // namespace xqopt::cost
