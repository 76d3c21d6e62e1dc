#pragma once

#include "algebra/term/plan.h"
#include "rules/check/sample.h"

namespace xqopt::check {

/// Makes a plan fit one generated input, for rules that use knowledge of the data, such as a data
/// guide. The prepared plan is run on that input alone.
using Preparation = std::function<Plan(const Plan& plan, const Sample& sample)>;

/// What the algebra's rules may know of the data; empty if they know nothing.
Preparation preparation_for(const std::shared_ptr<const Signature>& signature);

}  // namespace xqopt::check
