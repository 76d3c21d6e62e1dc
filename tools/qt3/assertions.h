#pragma once

#include <functional>
#include <optional>

#include "runtime/base/error.h"
#include "runtime/serialize/serialization.h"
#include "runtime/value/sequence.h"
#include "tools/qt3/catalog.h"

namespace xqopt::qt3 {

/// What a query gave: a value or an error.
struct Outcome {
  Sequence value;
  std::optional<Error> error;
  Serialization serialization;
};

/// Evaluates an expression from an assertion, with `$result` bound.
using ExpressionRunner = std::function<Sequence(const std::string& expression, Items result)>;

/// Whether the outcome meets the assertion. Throws an Error for an assertion of unknown kind.
bool meets(const Outcome& outcome, const Element& assertion, const ExpressionRunner& evaluate);

/// One line each, for a report.
std::string summary(const Outcome& outcome);
std::string summary(const Element& assertion);

}  // namespace xqopt::qt3
