#pragma once

#include "tools/xqopt/rewrite.h"

// Plans that run outside this program.

namespace xqopt::cli {

/// --engine, --explain, --as-emitted
Options engine_options();

/// The algebra that --engine implies, or "". Throws an Error for an unknown engine.
std::string_view algebra_of_engine(const Arguments& arguments);

/// The serialized result of a plan on the engine that --engine names.
std::string run_on_engine(const Plan& plan, const Source& source, const Arguments& arguments);

/// --emit sql
std::string emit_sql(const Rewritten& rewritten, const Arguments& arguments);

/// --emit q
std::string emit_q(const Rewritten& rewritten, const Arguments& arguments);

}  // namespace xqopt::cli
