#pragma once

#include <compare>
#include <optional>
#include <string>

#include "algebra/facts/occurrence.h"

// How the time of a plan is expected to grow with the size n of its documents. The estimate reads
// only the plan. It takes a document for many small records below a few large nodes, and an
// equality for a key with few partners.
namespace xqopt::eval {

struct Growth {
  int degree = 0;
  bool has_log = false;

  auto operator<=>(const Growth&) const = default;
  /// "1", "n", "n log n", "n²"...
  std::string text() const;
};

struct PlanGrowth {
  Growth growth;
  /// If the growth is n² or worse: the operator that does that work, and then those around it.
  std::vector<Term> blamed;
};

/// Nothing for an algebra whose plans are graphs of tables, or a plan too large to follow.
std::optional<PlanGrowth> expected_growth(const Term& plan, const Signature& signature,
                                          const Inference& inference);

}  // namespace xqopt::eval
