#pragma once

#include <chrono>

#include "algebra/term/term_notes.h"

namespace xqopt {

/// Notices rules that keep growing a plan, long before the budgets of firings and operators would.
/// Those are too late if each firing costs more than the last, as when a list of columns grows.
///
/// It goes by a plan's weight: its operators, their operands and the lengths of its names. Rules
/// that stop may well grow a plan, so that alone is no fault. They are taken to run away if the
/// plan has doubled and still grows, after far more firings than it had operators, and after more
/// time than a plan of its first weight can explain.
class GrowthWatch {
 public:
  GrowthWatch(const Term& root, bool is_dag, size_t operators);

  /// Takes in a firing, and says whether the rules have run away.
  bool is_runaway(const Term& before, const Term& after);
  /// A tree's weight follows from the firings. A DAG has to be weighed now and then.
  void weigh_dag(const Term& root);

 private:
  uint32_t tree_weight(const Term& term);
  void set_weight(int64_t weight);

  bool is_dag_;
  size_t operators_;
  TermNotes<uint32_t> tree_weights_;
  int64_t made_ = 0;  // The weight of the terms that the current firing has made.
  int64_t most_made_ = 0;
  int64_t first_weight_ = 0;
  int64_t weight_ = 0;
  int64_t peak_ = 0;
  size_t firings_ = 0;
  size_t firings_at_peak_ = 0;
  std::chrono::nanoseconds deadline_{};  // In this thread's processor time.
};

}  // namespace xqopt
