#pragma once

#include <string>

#include "algebra/eval/evaluate.h"
#include "runtime/function/context.h"

namespace xqopt::testing {

Plan plan_of(std::string_view algebra, std::string_view text);
const Evaluators& evaluators_of(const Plan& plan);

/// Its context item is a small shop, and it has the external variables `n` and `word`.
DynamicContext shop_context();

/// The serialized result, or "error CODE", in a heap of its own.
std::string outcome(const Plan& plan, EvaluationOptions options = {},
                    DynamicContext context = shop_context());

}  // namespace xqopt::testing
