#pragma once

#include "algebra/term/signature.h"
#include "rules/engine/checking/domains.h"

namespace xqopt::check {

struct ScopeVariable {
  Term name;
  ItemFacts facts;
};
/// The innermost last.
using Scope = std::vector<ScopeVariable>;

/// What an operand of sort `items` should be, if it is to meet a rule's guards and get past the
/// operator that reads it. It only steers generation.
struct Demand {
  Kinds kinds = kinds::kItem;
  TypeSet types = kEveryType;  ///< Of atomic values, and of nodes once they are atomized.
  std::optional<Domain> domain;
  Count count;
  bool is_several = false;
  bool is_condition = false;
  bool is_literal = false;
  bool is_variable = false;
  std::span<const std::string_view> options;  ///< If any, the only strings that make sense.
};

/// An operand that is yet to be made.
struct Vacancy {
  const Parameter& parameter;
  size_t child;
  const Scope& scope;
  size_t own;                    ///< How many of the last variables in scope its operator provides.
  const Operator* op = nullptr;  ///< Null where no operator is known, as at the root.
  Term::Span operands;           ///< All of the operator's, of which some are not made yet.
  size_t inputs = 0;             ///< How many of them are inputs.
  Demand guarded;                ///< What the rule's guards ask of it.
};

}  // namespace xqopt::check
