#include "algebra/guide/estimate.h"

#include <algorithm>

#include "algebra/guide/analysis.h"
#include "runtime/base/stack.h"

namespace xqopt::guided {
namespace {

/// Carries estimates through the joins and groupings at which the guide's bounds end.
class Estimator {
 public:
  struct Figure {
    double rows = 1;
    bool is_informed = false;
  };

  Figure of(const Place& place) {
    if (const auto known = figures_.find(place.term()); known != figures_.end())
      return known->second;
    check_stack();
    const Reach reach = Tracer().of(place);
    Figure figure{reach.expected, reach.guide != nullptr};
    if (place.term().is("Return") || !place.term().columns().empty()) {
      const Figure derived = from_inputs(place);
      figure.is_informed |= derived.is_informed;
      figure.rows = std::min(std::max(derived.rows, static_cast<double>(reach.least)),
                             static_cast<double>(reach.most));
    }
    return figures_[place.term()] = figure;
  }

 private:
  Figure from_inputs(const Place& place) {
    const Term& term = place.term();
    bool is_informed = false;
    const auto rows_of = [&](size_t operand) {
      const Figure figure = of(Place(place, operand));
      is_informed |= figure.is_informed;
      return figure.rows;
    };
    const size_t first = term.children().size() - term.inputs().size();
    double rows =
        term.inputs().empty() ? static_cast<double>(term.dependents().size()) : rows_of(first);
    if (is_one_of(term, {"UnnestMap", "DJoin", "Return"})) {
      rows *= rows_of(term.statics().size());
    } else if (is_one_of(term, {"StepJoin", "GuideStepJoin"})) {
      const Reach each = after_step(term, Tracer().of(operand_place(place, "context")));
      rows *= each.expected;
      is_informed = each.guide != nullptr;
    } else if (is_one_of(term, {"Select", "SemiJoin", "AntiJoin", "Difference"})) {
      rows *= kSelectivity;
    } else if (is_one_of(term, {"Join", "OuterJoin", "ThetaJoin"})) {
      rows = std::max(rows, rows_of(first + 1));
    } else if (is_one_of(term, {"Cross", "Product"})) {
      rows *= rows_of(first + 1);
    } else if (term.is("Union")) {
      for (size_t i = first + 1; i < term.children().size(); ++i) rows += rows_of(i);
    }
    return {rows, is_informed};
  }

  std::unordered_map<Term, Figure> figures_;
};

}  // namespace

std::unordered_map<Term, double> estimate_rows(const Plan& plan, const Inference& inference) {
  std::unordered_map<Term, double> estimates;
  if (plan.signature->find("Guided") == nullptr) return estimates;
  Analysis analysis(inference);
  Estimator estimator;
  for_each_place(Place(analysis, plan.root), [&](const Place& place) {
    const Estimator::Figure figure = estimator.of(place);
    if (figure.is_informed) estimates.emplace(place.term(), figure.rows);
    return true;
  });
  return estimates;
}

}  // namespace xqopt::guided
