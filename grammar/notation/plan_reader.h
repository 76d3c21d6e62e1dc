#pragma once

#include "algebra/term/plan.h"
#include "grammar/notation/syntax.h"

namespace xqopt {

/// Reads a .plan file of a shipped algebra.
Plan read_plan(const SourcePtr& source);

/// Reads a parsed plan in `signature`, which rule files may have extended.
Plan read_plan(const syntax::PlanFile& file, std::shared_ptr<const Signature> signature);

/// Reads a term of any sort, which may have free variables.
Term read_term(std::string_view text, const Signature& signature);

/// The atom that `node` spells, or no term if it is not one.
Term read_atom(const syntax::Node& node, const Sort* expected);

/// Throws a located Error unless `term`, written at `range`, may stand for `parameter` of `op`.
void check_operand(const Term& term, const Operator& op, const Parameter& parameter,
                   const SourceRange& range);

}  // namespace xqopt
