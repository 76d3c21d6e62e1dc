#include "algebra/cost/cost_model.h"

#include <algorithm>

#include "algebra/registry.h"

namespace xqopt::cost {
namespace {

/// The figure of one evaluation of `term`. Several operands for one parameter count together.
double figure_of(const Term& term, const Forecasts& forecasts, Formula::Figure figure) {
  const Forecast& own = forecasts.at(term);
  if (figure.parameter == Formula::Figure::kOperator) return own.rows_per_call();
  double sum = 0;
  for (const Term& operand : operands_of(term, figure.parameter)) {
    const auto known = forecasts.find(operand);
    if (figure.kind == Formula::Figure::Kind::Calls) {
      sum += known != forecasts.end() ? known->second.calls / own.calls : 0;
    } else if (known != forecasts.end()) {
      sum += known->second.rows_per_call();
    } else if (sort_name(operand) == sorts::kItems || operand.inputs().empty()) {
      sum += 1;
    } else if (const auto below = forecasts.find(operand.inputs()[0]); below != forecasts.end()) {
      sum += below->second.rows_per_call();  // It only hands on the rows of its input.
    }
  }
  return sum;
}

}  // namespace

const Formula& CostModel::formula(const Operator& op) {
  const OperatorPtr key(&op);
  if (const auto known = formulas_.find(key); known != formulas_.end()) return known->second;
  const auto replaced = replacements_.find(&op);
  const SourceRange& text = replaced != replacements_.end() ? replaced->second : op.cost;
  return formulas_.emplace(key, text ? Formula(text, op) : Formula(op)).first->second;
}

bool CostModel::is_transparent(const Term& term) const {
  return term.is_apply() && term.op().expand && !term.op().cost &&
         !replacements_.contains(&term.op());
}

PlanEstimate CostModel::priced(const Forecasts& forecasts) {
  PlanEstimate all;
  std::vector<double> costs;
  for (const auto& [term, forecast] : forecasts) {
    if (!term.is_apply()) continue;
    const auto figure = [&](Formula::Figure asked) { return figure_of(term, forecasts, asked); };
    costs.push_back(forecast.calls > 0 ? forecast.calls * formula(term.op()).value(figure) : 0);
    all.operators[term] = {forecast.calls, forecast.rows, costs.back()};
  }
  // In a fixed order, so that rounding cannot tell two runs apart.
  std::ranges::sort(costs);
  for (const double own : costs) all.cost += own;
  return all;
}

PlanEstimate CostModel::estimate(const Signature& signature, const Occurrence& occurrence) {
  if (std::ranges::none_of(signature.operators(),
                           [](const Operator* op) { return !!op->expand; })) {
    return priced(statistics_.forecast(signature, occurrence));
  }
  std::vector<std::pair<Term, Term>> changes;
  const std::function<Term(const Term&, std::vector<Term>)> expand =
      [&](const Term& term, const std::vector<Term>& children) {
        Term result = term.is_apply() ? term.with_children(children) : term;
        if (is_transparent(result)) result = fold(result.op().expand(result), expand);
        if (result != term) changes.emplace_back(term, result);
        return result;
      };
  PlanEstimate all =
      priced(statistics_.forecast(signature, occurrence.holding(fold(occurrence.term(), expand))));
  for (const auto& [term, expansion] : changes) {
    const auto known = all.operators.find(expansion);
    if (known != all.operators.end()) all.operators.emplace(term, OperatorEstimate(known->second));
  }
  return all;
}

PlanEstimate CostModel::estimate(const Plan& plan) {
  const std::string& algebra = plan.signature->designation();
  Analysis& analysis = analyses_.try_emplace(algebra, inference_of(algebra)).first->second;
  return estimate(*plan.signature, Occurrence(analysis, plan.root));
}

}  // namespace xqopt::cost
