#pragma once

#include "algebra/facts/occurrence.h"
#include "algebra/kernel/meanings.h"

namespace xqopt::kernel {

/// An Inference::Infer for any operator: it runs the meaning on what is known of the operands, in
/// place of their values. Where it cannot follow, the result is unknown and may fail.
void infer_by_meaning(const Meanings& meanings, const Occurrence& occurrence, Facts& facts);

}  // namespace xqopt::kernel
