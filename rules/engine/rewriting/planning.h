#pragma once

#include <unordered_set>

#include "algebra/cost/cost_model.h"

namespace xqopt {

namespace ordering {
struct JoinChoice;
}

/// While it lives, the words that ask for estimates on this thread get them from `model`.
class Planning {
 public:
  Planning(cost::CostModel& own_model, const Signature& own_signature);
  Planning(const Planning&) = delete;
  Planning& operator=(const Planning&) = delete;
  ~Planning();

  /// There must be one; see with_planning().
  static Planning& current();
  /// Does `work` within the current Planning or, where a rule is tried on its own, within one that
  /// knows no documents.
  static Term with_planning(const Occurrence& match, const std::function<Term()>& work);

  /// Adds a join graph to `choices`, in the place of an earlier one with the same inputs.
  void report(ordering::JoinChoice choice) const;

  cost::CostModel& model;
  const Signature& signature;
  bool is_final = true;                  ///< False while the rounds of an Optimizer go on.
  std::unordered_set<Term> passed_over;  ///< Tables of rel that join ordering need not read again.
  std::vector<std::shared_ptr<const ordering::JoinChoice>>* choices = nullptr;

 private:
  Planning* outer_;
};

}  // namespace xqopt
