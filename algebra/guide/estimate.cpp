#include "algebra/guide/estimate.h"

#include "algebra/guide/analysis.h"
#include "algebra/guide/flow.h"
#include "runtime/base/stack.h"

namespace xqopt::guided {
namespace {

/// Works out each operator once. Unlike a Tracer it also guesses, where no bounds are known.
class Estimator {
 public:
  explicit Estimator(std::span<const DocumentGuide> given) : given_(given) {}

  Reach of(const Occurrence& occurrence) {
    const Term& term = occurrence.term();
    if (const auto known = known_.find(term); known != known_.end()) return known->second;
    check_stack();
    if (has_flow(term)) {
      return known_[term] =
                 flow_through(occurrence, [&](const Occurrence& operand) { return of(operand); });
    }
    Reach reach = Tracer(given_).of(occurrence);
    if (!term.columns().empty()) {
      const Reach guess = from_inputs(occurrence);
      reach = reach.expecting(guess.expected);
      if (reach.guide == nullptr) reach.guide = guess.guide;
    }
    return known_[term] = reach;
  }

 private:
  /// As many rows as the first input has, unless the algebra knows better.
  Reach from_inputs(const Occurrence& occurrence) {
    const Term& term = occurrence.term();
    if (term.inputs().empty()) return {.expected = static_cast<double>(term.dependents().size())};
    const size_t first = term.children().size() - term.inputs().size();
    const TableModel* model = TableModel::of(occurrence);
    if (model == nullptr) return of(Occurrence(occurrence, first)).number_only();
    std::vector<Reach> inputs;
    for (size_t i = first; i < term.children().size(); ++i) {
      inputs.push_back(of(Occurrence(occurrence, i)));
    }
    Tracer tracer(given_);
    return model->guessed_rows(tracer, occurrence, inputs);
  }

  std::span<const DocumentGuide> given_;
  std::unordered_map<Term, Reach> known_;
};

}  // namespace

std::unordered_map<Term, double> estimate_rows(const Plan& plan, const Inference& inference,
                                               std::span<const DocumentGuide> given) {
  std::unordered_map<Term, double> estimates;
  Analysis analysis(inference);
  Estimator estimator(given);
  for_each_occurrence(Occurrence(analysis, plan.root), [&](const Occurrence& occurrence) {
    const Reach reach = estimator.of(occurrence);
    if (reach.guide != nullptr) estimates.emplace(occurrence.term(), reach.expected);
    return true;
  });
  return estimates;
}

}  // namespace xqopt::guided
