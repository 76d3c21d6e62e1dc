#pragma once

#include "algebra/term/plan.h"
#include "rules/engine/checking/random.h"
#include "rules/engine/checking/sample.h"

namespace xqopt::check {

/// Makes a plan fit one generated input, for rules that use knowledge of the data, such as a data
/// guide. The prepared plan is run on that input alone.
using Preparation = std::function<Plan(const Plan& plan, const Sample& sample)>;

/// What the algebra's rules may know of the data; empty if they know nothing.
Preparation preparation_for(const std::shared_ptr<const Signature>& signature);

/// `term` with each guide step open to all classes of the sample's context document. A step that
/// was built with random numbers reaches nothing, and so tests nothing.
Term with_all_classes(const Term& term, const Sample& sample);

/// A query of short paths up and down from contexts that nest. Few of them are empty on a document
/// of `a`, `b` and `c`, whereas most paths of other generated queries tell a guide nothing.
std::string path_query(Random& random);

}  // namespace xqopt::check
