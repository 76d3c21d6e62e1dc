#pragma once

#include "algebra/term/plan.h"
#include "runtime/function/context.h"

// Plans of `rel` as q, the language of kdb+, after T. Kandler, "Ein kdb+-Code-Generator für den
// Pathfinder XQuery Compiler". What q cannot do exactly is an Error without a code that names it.

namespace xqopt::q {

/// A script that loads the files of `xqopt shred`, runs the plan and prints the result. `context`
/// gives the base URI and the variables; `document` is the path of the context document, or empty.
std::string to_script(const Plan& plan, const DynamicContext& context, const std::string& document);

/// Shreds the plan's documents to a temporary folder, and gives what its script prints when the `q`
/// on PATH runs it.
std::string run(const Plan& plan, const DynamicContext& context, const std::string& document);

}  // namespace xqopt::q
