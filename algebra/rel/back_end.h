#pragma once

#include <optional>

#include "algebra/rel/refusal.h"
#include "algebra/rel/shapes.h"
#include "algebra/term/plan.h"
#include "runtime/value/sequence_type.h"

// How the SQL and q back ends read a plan. `back_end` is the name that a Refusal gives.

namespace xqopt::rel {

/// A plan, with what stands above its Serialize taken apart.
struct Outline {
  Outline(const Plan& given, std::string_view back_end, std::string query_uri);

  Plan plan;  ///< Operators that rule files define are replaced by their definitions.
  Term serialize;
  Readers readers;
  std::vector<Term> guides;  ///< The Guided operators.
  /// The External and Global declarations, by their variables.
  std::unordered_map<Term, Term> variables;
  std::string base_uri;
};

/// For a refusal: the function that an Apply calls.
std::string outside_function(const Term& apply);

/// What a node test asks of a node. Nothing stands for a wildcard.
struct TestParts {
  TestParts(std::string_view test, Axis axis, std::string_view back_end);
  /// For a type of nodes.
  TestParts(const SequenceType& type, std::string_view back_end);

  std::optional<NodeKind> kind;
  std::optional<std::string> uri;
  std::optional<std::string> local;
};

}  // namespace xqopt::rel
