#pragma once

#include "algebra/term/signature.h"
#include "grammar/notation/syntax.h"
#include "rules/engine/loading/faults.h"
#include "rules/engine/rewriting/pattern.h"

namespace xqopt {

struct DefinedOperator {
  Operator op;
  std::shared_ptr<const Pattern> definition;
};

/// The operator that a rule file declares and defines by others. Its columns, and what each of its
/// operands sees, follow from the definition. Nothing if there are errors, which go to `faults`.
std::optional<DefinedOperator> define_operator(const syntax::OperatorEntry& entry,
                                               const Signature& signature, Faults& faults);

}  // namespace xqopt
