#pragma once

#include "algebra/facts/occurrence.h"

// The inference for the operators of trees.sig, and for those that TAX and TLC name differently.
namespace xqopt::pattern {

void add_inference(Inference& inference);

/// `Op[basis...]{GroupKey and Collect...}(input)`
void infer_grouping(const Occurrence& occurrence, Facts& facts);
/// All the nodes that bear `label` in the matches of a pattern in one tree, in document order.
ItemFacts gathered(const Facts& pattern, const Term& label);

}  // namespace xqopt::pattern
