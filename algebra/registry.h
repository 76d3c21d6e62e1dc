#pragma once

#include <span>

#include "algebra/algebra.h"
#include "algebra/eval/evaluate.h"

namespace xqopt {

/// The shipped algebras: the default first, Core last.
std::span<const Algebra> algebras();

/// By the path of its signature file, or by the name of a shipped one or of one that is loaded.
/// Throws an Error that lists the algebras.
const Algebra& find_algebra(std::string_view designation);
/// The same for a name or path that stands in the file `mentioned_in`. A name may also mean the
/// file NAME.sig beside that one.
const Algebra& find_algebra(std::string_view designation, const std::string& mentioned_in);
const Algebra& algebra_of(const Signature& signature);

const Inference& inference_of(std::string_view algebra);

/// The algebra to which inference_of() has given this table, or else Core.
const Algebra& algebra_with(const Inference& inference);

/// A plan of any algebra, ready to run.
CompiledPlan compile(const Plan& plan, EvaluationOptions options = {});

}  // namespace xqopt
