#pragma once

#include <functional>
#include <memory>

#include "algebra/cost/forecast.h"
#include "algebra/facts/occurrence.h"

namespace xqopt {
struct DynamicContext;
}

namespace xqopt::cost {

/// What is known of the documents of a run. Nothing is read before the first question, and each
/// answer is kept by its term, so plans with common parts share the work. It serves plans of any
/// algebra, and must not outlive the Workspace.
class Statistics {
 public:
  /// With no documents: all figures are guesses, or come from a guide that the plan promises.
  Statistics();
  /// Samples the documents and variables of `context`, which must outlast this.
  explicit Statistics(DynamicContext& context);
  /// The same, and `open` is called at the first question. It may give null.
  explicit Statistics(std::function<DynamicContext*()> open);
  ~Statistics();

  /// The calls and rows of the term and of all below it, for one evaluation of the term.
  Forecasts forecast(const Signature& signature, const Occurrence& occurrence);
  /// Its rows alone, which is less work.
  double rows(const Signature& signature, const Occurrence& occurrence);
  /// The same from samples of at most `sample_rows` rows; nothing if there are none to be had.
  std::optional<double> sampled_rows(const Signature& signature, const Occurrence& occurrence,
                                     size_t sample_rows = SIZE_MAX);

 private:
  class Estimator;

  Estimator& estimator(const Signature& signature);

  std::function<DynamicContext*()> open_;
  std::unique_ptr<DynamicContext> context_;
  std::map<std::string, std::unique_ptr<Estimator>> estimators_;  // By algebra.
};

}  // namespace xqopt::cost
